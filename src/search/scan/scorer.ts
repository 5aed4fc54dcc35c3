// The interface for plug-ins that score a whole document from its text, which only a scan can provide.
import { InputError } from '../../base/errors.ts';
import { models, resolveModelFor } from '../../models/list.ts';
import type { AnyModel, Collection, Term } from '../../models/model.ts';
import type { Declaration, ParameterSet, Setting } from '../../notation/parameters.ts';
import { resolveStage, stageOf } from '../stage.ts';

/** A document, or one of its fields. */
export interface Passage {
  /** The text without markup. A space is inserted wherever markup separated two pieces of text. */
  readonly text: string;
  /** In tokens. */
  readonly length: number;
  /** The terms, in order. */
  readonly tokens: readonly string[];
  /** How often each term occurs. */
  readonly counts: ReadonlyMap<string, number>;
}

export interface WholeDocument extends Passage {
  readonly docno: string;
  /** By their names in `--fields`, in lower case. */
  readonly fields: ReadonlyMap<string, Passage>;
}

export interface ScanQuery {
  id: string;
  text: string;
  /** The query terms that occur in the collection, with their statistics. */
  terms: readonly Term[];
}

export interface ScorerDeclaration<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  /** Called once for each query. Returns the function that scores a document. */
  score(setting: Setting<P>, query: ScanQuery, collection: Collection): (document: WholeDocument) => number;
}

export interface DocumentScorer {
  name: string;
  declaration: ScorerDeclaration;
  setting: Setting;
}

/** None is built in. Plug-ins add theirs to this list. */
export const scorers: readonly ScorerDeclaration[] = [];

export function isScorer(scoring: AnyModel | DocumentScorer): scoring is DocumentScorer {
  return 'score' in scoring.declaration;
}

/** The model or whole-document scorer that the notation names. */
export function resolveScoring(notation: string, fields: readonly string[]): AnyModel | DocumentScorer {
  const { call, declaration } = stageOf('model', [...models, ...scorers], notation);
  if ('anseriniOrder' in declaration)
    throw new InputError(
      `scan cannot rank as ${declaration.name} does. Use index and retrieve with --preset anserini.`,
    );
  return 'score' in declaration ? resolveStage('model', [declaration], call) : resolveModelFor(call, fields);
}
