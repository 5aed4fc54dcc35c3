// Writes and parses an expanded query as text: `#expanded(stem^weight ...) the original query`. The stems replace the
// original query's weighted terms, and are not analysed again. The original still supplies the query's conditions, and
// the word order that SDM uses.
import { InputError } from '../../base/errors.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { quoted } from '../../base/phrases.ts';
import { withRepeats } from './repeated-words.ts';

type WeightedTerms = ReadonlyMap<string, number>;

const OPENING = '#expanded(';
const RESERVED = /[\s%^()"\p{Cc}]/gu;

export function formatExpanded(weights: WeightedTerms, original: string): string {
  const terms = [...weights].map(([term, weight]) => `${term.replace(RESERVED, percentEncoded)}^${weight}`);
  return `${OPENING}${terms.join(' ')}) ${original.replace(/\s+/g, ' ').trim()}`;
}

/** Splits query text into the original query and, if it has been expanded, the weights of its terms. */
export function splitExpanded(text: string): { original: string; weights?: WeightedTerms } {
  const trimmed = text.trimStart();
  if (!trimmed.includes(OPENING)) return { original: withRepeats(text) };
  if (!trimmed.startsWith(OPENING))
    throw new InputError(`${OPENING}...) must come first in a query, and does not in ${quoted(text)}`);
  const end = trimmed.indexOf(')');
  if (end < 0) throw new InputError(`${quoted(text)} lacks the ")" that ends its expanded terms`);
  const weights = new Map<string, number>();
  for (const item of trimmed.slice(OPENING.length, end).match(/\S+/g) ?? []) {
    const [, escaped, number = ''] = /^([^^]+)\^([^^]+)$/.exec(item) ?? [];
    const [term, weight] = [escaped && percentDecoded(escaped), parseDecimal(number)];
    if (!term || !weight || weight < 0)
      throw new InputError(`expected stem^weight with a weight above 0 in ${OPENING}...), found ${quoted(item)}`);
    weights.set(term, (weights.get(term) ?? 0) + weight);
  }
  return { original: trimmed.slice(end + 1), weights };
}

function percentEncoded(character: string): string {
  return Buffer.from(character).toString('hex').replace(/../g, '%$&');
}

function percentDecoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
