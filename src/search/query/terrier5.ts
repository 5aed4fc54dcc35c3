// Reads plain text and Terrier's query language as Terrier 5 does. Field terms, phrases and windows are scored.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import type { Index } from '../../index/read/reader.ts';
import { findField } from '../../models/fields.ts';
import { takeControls } from './controls.ts';
import { type Item, queryOfItems } from './items.ts';
import { type Pattern, patternText } from './pattern.ts';
import type { Query, QueryWarn } from './query.ts';
import { type Clause, parseClauses, queryError } from './syntax.ts';

export function parseTerrier5Text(index: Index, text: string, warn: QueryWarn): Query {
  const items = wordsOf(index, text, warn).map((word): Item => ({ pattern: { kind: 'term', text: word }, weight: 1 }));
  return queryOfItems(index, mergeEqual(items), (word) => index.analyser.terms(word), warn);
}

export function parseTerrier5Query(index: Index, text: string, warn: QueryWarn): Query {
  const { clauses, controls, isAnalysed } = takeControls(index, text, parseClauses(text));
  const items = clauses.flatMap((clause) => {
    const words = isAnalysed ? (clause.text.match(/\S+/g) ?? []) : wordsOf(index, clause.text, warn);
    try {
      return itemsOf(index, clause, words);
    } catch (error) {
      throw error instanceof InputError ? queryError(text, clause.at, error.message) : error;
    }
  });
  const analyse = (word: string) => (isAnalysed ? [word] : index.analyser.terms(word));
  return { ...queryOfItems(index, mergeEqual(items), analyse, warn), controls };
}

function wordsOf({ analyser: { tokeniser } }: Index, text: string, warn: QueryWarn): string[] {
  const tokens = [...tokeniser.split(text)];
  const kept = tokens.filter((token) => !tokeniser.drops(token));
  if (kept.length < tokens.length) warn(`dropped query tokens ${tokeniser.dropRule}`);
  return kept.map((token) => tokeniser.normalise(token));
}

function itemsOf(index: Index, { kind, sign, weight, width = 1, field: name }: Clause, words: string[]): Item[] {
  const field = name === undefined ? undefined : findField(quoted(`${name}:`), index.view.contents.fields, name);
  const terms = words.map((text): Pattern => ({ kind: 'term', text, field }));
  if (kind === 'word' || words.length === 0) return terms.map((pattern) => ({ pattern, weight, sign }));
  if (kind === 'synonyms') return [{ pattern: { kind: 'any', parts: terms }, weight, sign }];
  const parts = words.map((text): Pattern => ({ kind: 'term', text }));
  const pattern: Pattern = width === 1 ? { kind: 'phrase', parts } : { kind: 'window', parts, width };
  if (sign === '-') return [{ pattern, weight, sign }];
  // A phrase's field and weight apply to its words, and not to the phrase itself.
  return [...terms.map((term): Item => ({ pattern: term, weight, sign: '+' })), { pattern, weight: 1, sign: '+' }];
}

/** Items that are spelt alike add their weights, in the place of the first. An exclusion outranks any other sign. */
function mergeEqual(items: readonly Item[]): Item[] {
  const merged = new Map<string, Item>();
  for (const item of items) {
    const key = patternText(item.pattern);
    const earlier = merged.get(key);
    const sign = earlier?.sign === '-' ? '-' : (item.sign ?? earlier?.sign);
    merged.set(key, { ...item, weight: item.weight + (earlier?.weight ?? 0), sign });
  }
  return [...merged.values()];
}
