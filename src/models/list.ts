// Lists every model, and finds a model and its setting from notation such as `BM25(b=0.4)`.
import { InputError } from '../base/errors.ts';
import { findNamed } from '../base/names.ts';
import { type Call, parseCall } from '../notation/call.ts';
import { formatSetting, resolveSetting } from '../notation/parameters.ts';
import { anseriniBm25, anseriniQld } from './anserini.ts';
import { bb2 } from './bb2.ts';
import { bm25 } from './bm25.ts';
import { bm25f } from './bm25f.ts';
import { coordinateMatch } from './coordinate-match.ts';
import { dfic } from './dfic.ts';
import { dfiz } from './dfiz.ts';
import { dfr } from './dfr.ts';
import { dfrBm25 } from './dfr-bm25.ts';
import { dfree } from './dfree.ts';
import { dfreeKlim } from './dfree-klim.ts';
import { dirichletLm } from './dirichlet-lm.ts';
import { dl } from './dl.ts';
import { dlh } from './dlh.ts';
import { dlh13 } from './dlh13.ts';
import { dph } from './dph.ts';
import { hiemstraLm } from './hiemstra-lm.ts';
import { ifb2 } from './ifb2.ts';
import { impact } from './impact.ts';
import { inExpB2 } from './in-expb2.ts';
import { inExpC2 } from './in-expc2.ts';
import { inb2 } from './inb2.ts';
import { inl2 } from './inl2.ts';
import { jsKls } from './js-kls.ts';
import { lemurTfIdf } from './lemur-tf-idf.ts';
import { lgd } from './lgd.ts';
import { mdl2 } from './mdl2.ts';
import { ml2 } from './ml2.ts';
import type { AnyModel, Model, ModelDeclaration, ModelFamily, Specialised } from './model.ts';
import { perFieldNorm } from './per-field-norm.ts';
import { pl2 } from './pl2.ts';
import { pl2f } from './pl2f.ts';
import { qld } from './qld.ts';
import { qljm } from './qljm.ts';
import { singleFieldModel } from './single-field.ts';
import { tf } from './tf.ts';
import { tfIdf } from './tf-idf.ts';
import { xSqrAM } from './xsqra-m.ts';

/** The models that rank in the usual order, and whose value for a term depends on its tf and the length alone. */
export const plainModels: readonly ModelDeclaration[] = [
  bm25,
  tfIdf,
  lemurTfIdf,
  dfrBm25,
  pl2,
  inl2,
  inb2,
  ifb2,
  inExpB2,
  inExpC2,
  bb2,
  lgd,
  dlh,
  dlh13,
  dph,
  dfree,
  dfreeKlim,
  xSqrAM,
  jsKls,
  dfic,
  dfiz,
  dirichletLm,
  hiemstraLm,
  qld,
  qljm,
  tf,
  dl,
  coordinateMatch,
  impact,
];

export const models: readonly (ModelDeclaration | ModelFamily)[] = [
  ...plainModels,
  anseriniBm25,
  anseriniQld,
  dfr,
  bm25f,
  pl2f,
  ml2,
  mdl2,
  perFieldNorm,
  singleFieldModel(declareModel),
];

/** Any model from its name in the notation, for an index with these fields. */
export function resolveModelFor(notation: string | Call, fields: readonly string[]): AnyModel {
  const { declaration, call } = declareModel(typeof notation === 'string' ? parseCall(notation) : notation, fields);
  const setting = resolveSetting(declaration, call);
  return { name: formatSetting(declaration, setting), declaration, setting } as AnyModel;
}

/** A plain model from its name in the notation, such as `BM25(b=0.4)`. Without fields, a field model is refused. */
export function resolveModel(notation: string | Call): Model {
  return resolveModelFor(notation, []) as Model;
}

/**
 * Finds the declaration that a call names. Per-field parameters get keys such as `w.title`. Values are not checked yet.
 */
export function declareModel(call: Call, fields: readonly string[] = []): Specialised {
  const found = findNamed('model', models, call.name);
  if (call.cutoff !== undefined) throw new InputError(`${found.name} takes no cut-off. Set the depth with -k.`);
  return 'specialise' in found ? found.specialise(call, fields) : { declaration: found, call };
}
