// Turns query text into a Query, using the index's analyser and, if asked, Terrier's query language.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import type { Index } from '../../index/read/reader.ts';
import { findField } from '../../models/fields.ts';
import { takeControls } from './controls.ts';
import type { Pattern } from './pattern.ts';
import type { Condition, Query, QueryWarn, Synonyms } from './query.ts';
import { type Clause, parseClauses, queryError } from './syntax.ts';

const INDRI_OPERATOR =
  /#(combine|weight|w?sum|w?and|band|or|not|max|w?syn|filre[qj]|sdm|(od|uw):?\d*|\d+)(:[^\s(]*|\[\w+\])?\(|#(combine|weight) \(/;

/** Analyses text as the index's documents were analysed. */
export function analyseQuery({ analyser }: Index, text: string, warn: QueryWarn): string[] {
  const { terms, dropped } = analyser.analyse(text);
  if (dropped > 0) warn(`dropped query tokens ${analyser.tokeniser.dropRule}`);
  if (INDRI_OPERATOR.test(text))
    warn(
      "whippet does not read Indri's query syntax, so operators such as #combine are searched for as words. Remove them, or give --query-syntax matchop, which reads Terrier's form of them",
    );
  return terms;
}

/** As in Terrier 4, phrases and fields only filter documents. Their words are scored as plain terms. */
export function parseTerrierQuery(index: Index, text: string, warn: QueryWarn): Query {
  const terms = new Map<string, number>();
  const stems: string[] = [];
  const synonyms = new Map<string, Synonyms>();
  const conditions: Condition[] = [];
  const order = new Map<string, Pattern>();
  const termPattern = (text: string): Pattern => ({ kind: 'term', text });
  const { clauses, controls, isAnalysed } = takeControls(index, text, parseClauses(text));
  for (const clause of clauses) {
    const words = isAnalysed ? (clause.text.match(/\S+/g) ?? []) : analyseQuery(index, clause.text, warn);
    try {
      conditions.push(...conditionsOf(index, clause, words, warn));
    } catch (error) {
      throw error instanceof InputError ? queryError(text, clause.at, error.message) : error;
    }
    if (clause.sign === '-') continue;
    const scored = clause.kind === 'synonyms' ? [...new Set(words)].sort() : words;
    if (clause.kind === 'synonyms' && scored.length > 1) {
      const key = scored.join(' ');
      synonyms.set(key, { terms: scored, weight: clause.weight + (synonyms.get(key)?.weight ?? 0) });
      order.set(key, { kind: 'any', parts: scored.map(termPattern) });
      continue;
    }
    for (const word of scored) {
      terms.set(word, (terms.get(word) ?? 0) + clause.weight);
      stems.push(word);
      order.set(word, termPattern(word));
    }
  }
  return { terms, stems, synonyms: [...synonyms.values()], conditions, words: [...order.values()], controls };
}

function conditionsOf(index: Index, clause: Clause, terms: string[], warn: QueryWarn): Condition[] {
  const { kind, sign, width } = clause;
  if (kind !== 'phrase' && !sign && clause.field === undefined) return [];
  const { fields, positions } = index.view.contents;
  const field = clause.field === undefined ? undefined : findField(quoted(`${clause.field}:`), fields, clause.field);
  const shared = { field, excluded: sign === '-' };
  if (terms.length === 0) {
    warn(`${quoted(clause.text)} leaves no term after analysis, so it neither requires nor excludes anything`);
    return [];
  }
  if (kind === 'synonyms') return [{ ...shared, kind: 'any', terms }];
  if (kind === 'word' || terms.length === 1) return terms.map((term) => ({ ...shared, kind: 'any', terms: [term] }));
  if (!positions)
    throw new InputError('a phrase needs positions, and the index has none. Index again with --positions.');
  if (width === undefined || width === 1) return [{ ...shared, kind: 'phrase', terms }];
  if (width < terms.length)
    warn(`a window of ${width} tokens is widened to hold its ${terms.length} terms, as in Terrier`);
  return [{ ...shared, kind: 'window', terms, width: Math.max(width, terms.length) }];
}
