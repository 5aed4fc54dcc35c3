// Terrier 5 keeps a query as a list of items, and does not merge all the words that share a stem. This file analyses
// such a list, which either of its query languages may have made, and turns it into a Query.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import type { Index } from '../../index/read/reader.ts';
import { canMatch, isRepeat, type Operand, type Pattern, patternText, termsOf } from './pattern.ts';
import type { Condition, Query, QueryWarn } from './query.ts';

/** An operand whose words have not been analysed yet. */
export interface Item extends Operand {
  sign?: '+' | '-';
}

/** Turns a word into its terms. A stop word has none. */
export type WordAnalyser = (word: string) => string[];

export function queryOfItems(index: Index, typed: readonly Item[], analyse: WordAnalyser, warn: QueryWarn): Query {
  const items = typed.flatMap((item) =>
    analysed(item.pattern, analyse, warn).map((pattern): Item => ({ ...item, pattern })),
  );
  for (const { pattern } of items) checkPositions(index, pattern);
  const terms = new Map<string, number>();
  const operands: Operand[] = [];
  const conditions: Condition[] = [];
  for (const { sign, ...operand } of mergeNeighbours(items)) {
    const { pattern, weight } = operand;
    if (!Number.isFinite(weight)) throw new InputError(`the weight of ${quoted(patternText(pattern))} is too large`);
    if (sign === '+' && !canMatch(pattern, (term) => index.term(term).documents > 0))
      warn(
        `as in Terrier 5, ${quoted(patternText(pattern))} is not required, because it has a term that the index lacks`,
      );
    else if (sign) conditions.push({ kind: 'any', terms: termsOf(pattern), pattern, excluded: sign === '-' });
    if (sign === '-' || weight === 0) continue;
    if (isRepeat(operand) && !terms.has(operand.pattern.text)) terms.set(operand.pattern.text, weight);
    else operands.push(operand);
  }
  const words = items.flatMap(({ pattern, sign, isUnscored }): Pattern[] => {
    if (sign === '-' || isUnscored) return [];
    if (pattern.kind === 'term') return [{ kind: 'term', text: pattern.text }];
    return pattern.kind === 'any' && hasPositions(pattern) ? [pattern] : [];
  });
  const stems = words.flatMap((word) => (word.kind === 'term' ? word.text : []));
  return { terms, stems, synonyms: [], conditions, operands, words };
}

function analysed(pattern: Pattern, analyse: WordAnalyser, warn: QueryWarn): Pattern[] {
  if (pattern.kind === 'term') return analyse(pattern.text).map((text) => ({ ...pattern, text }));
  const parts = pattern.parts.flatMap((part): Pattern[] => {
    const made = analysed(part, analyse, warn);
    if (made.length > 0 || pattern.kind === 'any') return made;
    warn(
      `as in Terrier 5, ${quoted(patternText(pattern))} matches nothing, because it holds a stop word. Leave that word out`,
    );
    // No index holds the empty term.
    return [{ kind: 'term', text: '' }];
  });
  if (pattern.kind !== 'any') return parts.length > 0 ? [{ ...pattern, parts }] : [];
  const distinct = new Map(parts.map((part) => [patternText(part), part]));
  return distinct.size > 0 ? [{ ...pattern, parts: [...distinct.values()] }] : [];
}

/** Equal neighbours add their weights. As in Terrier, a third one in a row adds nothing more. */
function mergeNeighbours(items: readonly Item[]): Item[] {
  const keys = items.map(({ weight: _, ...rest }) =>
    JSON.stringify([patternText(rest.pattern), rest.sign, rest.model, rest.binomialWindow, rest.isUnscored]),
  );
  return items.flatMap((item, i) => {
    if (keys[i] === keys[i - 1]) return [];
    return keys[i] === keys[i + 1] ? { ...item, weight: item.weight + items[i + 1].weight } : item;
  });
}

/** Whether a pattern's matches have positions, so that it can be a part of a phrase or a window. */
function hasPositions(pattern: Pattern): boolean {
  if (pattern.kind === 'term') return pattern.field === undefined;
  return (pattern.kind === 'any' || pattern.kind === 'phrase') && pattern.parts.every(hasPositions);
}

function checkPositions(index: Index, pattern: Pattern): void {
  if (pattern.kind === 'term') return;
  for (const part of pattern.parts) checkPositions(index, part);
  if (pattern.kind !== 'phrase' && pattern.kind !== 'window') return;
  const text = quoted(patternText(pattern, index.statistics.fields));
  if (!index.view.contents.positions)
    throw new InputError(`${text} needs positions, and the index has none. Index again with --positions.`);
  if (!pattern.parts.every(hasPositions))
    throw new InputError(`${text} can hold only words, #syn and #1, and none of them can name a field.`);
}
