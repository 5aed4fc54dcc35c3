// Translates Terrier's properties for query expansion and proximity into whippet's notation.
import { InputError, type Warn } from '../base/errors.ts';
import { javaNumber } from '../formats/terrier/java-notation.ts';
import { isOn, parseControls } from './controls.ts';
import { scoreModifiers } from './modifiers.ts';
import { javaDouble, notation } from './notation.ts';
import { chooseClass, type Properties } from './properties.ts';

const PAIR_WEIGHTS = ['mean', 'product', 'min', 'max'];

interface ExpansionChoice {
  notation: string;
  /** The suffix of the model's name in Terrier 4.2's run tag, such as `_Bo1bfree`. */
  info: string;
  /** The suffix of every run tag, even one that the user set, such as `_d_3_t_10`. */
  sizes: string;
}

/** What else limits an expansion: the depth of the first pass, and whether only queries with `qe:on` get it. */
interface ExpansionLimits {
  depth?: number;
  onRequest?: boolean;
}

export function expansionOf(
  properties: Properties,
  controls: ReadonlyMap<string, string>,
  version: 4 | 5,
  { depth = Number.POSITIVE_INFINITY, onRequest = false }: ExpansionLimits = {},
): ExpansionChoice {
  for (const key of ['querying.postprocesses.controls', 'querying.processes'] as const) {
    const expander = new Map(parseControls(key, properties.text(key))).get('qe');
    if (expander) chooseClass(key, expander, ['QueryExpansion']);
  }
  const name = chooseClass('trec.qe.model', controls.get('qemodel') ?? properties.text('trec.qe.model'), [
    'Bo1',
    'Bo2',
    'KL',
    'KLComplete',
    'BA',
  ]);
  const count = (control: string, otherwise: number) =>
    javaNumber(control, controls.get(control) ?? String(otherwise), { integer: true, min: 0 });
  const documents = count('qe_fb_docs', properties.count('expansion.documents', 1));
  const terms = count('qe_fb_terms', properties.count('expansion.terms'));
  const betaKey = properties.has('rocchio_beta') && !properties.has('rocchio.beta') ? 'rocchio_beta' : 'rocchio.beta';
  const beta = properties.flag('parameter.free.expansion') ? undefined : properties.number(betaKey, { above: 0 });
  const minDocuments = properties.count('expansion.mindocuments');
  return {
    notation: notation(
      name,
      { documents: Math.min(documents, depth), terms, minDocuments, beta, exemptQuery: version === 5, onRequest },
      { documents: 3, terms: 10, minDocuments: 2, exemptQuery: false, onRequest: false },
    ),
    info: `_${name}b${beta === undefined ? 'free' : javaDouble(beta)}`,
    sizes: `_d_${documents}_t_${terms}`,
  };
}

/** The expansion of the controls rm3 and rm1, if either is on. RM1 is RM3 without the original query. */
export function relevanceModelOf(
  properties: Properties,
  controls: ReadonlyMap<string, string>,
  depth = Number.POSITIVE_INFINITY,
): string | undefined {
  const on = ['rm1', 'rm3', 'qe'].filter((name) => isOn(controls.get(name)));
  if (on.length > 1) throw new InputError(`a search is expanded once, and the controls ${on.join(' and ')} are on`);
  if (on.length === 0 || on[0] === 'qe') return undefined;
  const settings = {
    documents: Math.min(depth, properties.count('expansion.documents', 1)),
    terms: properties.count('expansion.terms'),
    original: on[0] === 'rm1' ? 0 : javaNumber('rm3.lambda', controls.get('rm3.lambda') ?? '0.6'),
    minDf: properties.count('prf.mindf'),
    maxShare: properties.number('prf.maxdp'),
  };
  return notation('TerrierRM3', settings, { documents: 3, terms: 10, original: 0.6, minDf: 2, maxShare: 0.1 });
}

/** The query rewriters that the controls ask for. */
export function rewritersOf(controls: ReadonlyMap<string, string>): string[] {
  return isOn(controls.get('sd')) ? ['TerrierSDM(as=terrier)'] : [];
}

/** The dependence modifiers of matching.dsms, in whippet's notation. `as` names a Terrier whose own rules apply. */
export function proximityOf(
  properties: Properties,
  hasPositions: boolean,
  { as, warn }: { as?: 'terrier4' | 'terrier5'; warn?: Warn } = {},
): string[] {
  const { dependence } = scoreModifiers(properties);
  if (dependence.length > 0 && !properties.has('proximity.dependency.type')) {
    warn?.(`as in Terrier, ${dependence[0]} changes no score until you set proximity.dependency.type to SD or FD.`);
    return [];
  }
  return dependence.map((modifier) => {
    if (!hasPositions)
      throw new InputError(
        `${modifier} needs positions, and the index has none. Index again with -Dblock.indexing=true.`,
      );
    const isFull = properties.choice('proximity.dependency.type', ['SD', 'FD']) === 'FD';
    const weight = properties.number(isFull ? 'proximity.w_u' : 'proximity.w_o');
    const shared = {
      dependence: isFull ? 'full' : 'sequential',
      window: properties.count('proximity.ngram.length', 2),
      base: properties.number('proximity.w_t'),
      pairWeight: PAIR_WEIGHTS[properties.number('proximity.qtw.fnid', { integer: true, min: 1, max: 4 }) - 1],
      as,
    };
    const defaults = { dependence: 'sequential', window: 2, base: 1, pairWeight: 'mean', weight: 1 };
    if (modifier === 'DFRDependenceScoreModifier') {
      const norm2 = properties.flag('proximity.norm2');
      const own = { weight, norm2, c: norm2 ? properties.number('proximity.norm2.c') : undefined };
      return notation('DFRDependence', { ...shared, ...own }, { ...defaults, norm2: true, c: 1 });
    }
    const muKey = properties.has('proximity.norm2.c') && !properties.has('mrf.mu') ? 'proximity.norm2.c' : 'mrf.mu';
    // Terrier's MRF score has w_o as a factor of its own, under FD too.
    const own = { weight: weight * properties.number('proximity.w_o'), mu: properties.number(muKey) };
    return notation('MRFDependence', { ...shared, ...own }, { ...defaults, mu: 4000 });
  });
}
