// Matches ids that differ only in Unicode normalisation, such as "é" written as one character or as "e" and an accent.
// Ids are never rewritten on input, and an exact match always comes first.
import type { Warn } from './errors.ts';
import { counted, escapeCode, quoted } from './phrases.ts';

const BEYOND_ASCII = /[^\0-\x7f]/;
/** The Kelvin sign and two Greek marks normalise to these three ASCII characters. */
const HAS_EQUIVALENT = /[K;`\x80-\uffff]/;
const NONE: ReadonlyMap<string, string> = new Map();

export function isAsciiText(text: string): boolean {
  return !BEYOND_ASCII.test(text);
}

/** The form in which equivalent spellings are equal. */
export function normalForm(id: string): string {
  return isAsciiText(id) ? id : id.normalize('NFC');
}

/** A quick test that is false for nearly all ASCII ids, which have only one spelling. */
export function mayHaveOtherSpellings(id: string): boolean {
  return HAS_EQUIVALENT.test(id);
}

/**
 * Maps each of `ids` that occurs in `others` only in another spelling to that spelling. The pairs are one to one. An id
 * that both sides spell alike is never part of a pair.
 */
export function matchSpellings(ids: Iterable<string>, others: Iterable<string>): ReadonlyMap<string, string> {
  const own: string[] = [];
  for (const id of ids) if (mayHaveOtherSpellings(id)) own.push(id);
  if (own.length === 0) return NONE;
  const theirs = new Set<string>();
  for (const id of others) if (mayHaveOtherSpellings(id)) theirs.add(id);
  const unmatched = own.filter((id) => !theirs.delete(id));
  if (unmatched.length === 0) return NONE;
  const free = groupSpellings(theirs);
  const pairs = new Map<string, string>();
  for (const id of unmatched) {
    const other = free.get(normalForm(id))?.shift();
    if (other !== undefined) pairs.set(id, other);
  }
  return pairs;
}

/**
 * Maps each id that an earlier list spells differently to its earliest spelling. If one list holds two spellings, they
 * must be different ids, and they are left alone in all lists.
 */
export function unifySpellings(lists: readonly (readonly string[])[]): ReadonlyMap<string, string> {
  if (lists.every((list) => list.every(isAsciiText))) return NONE;
  const groups = lists.map((list) => groupSpellings(list.filter(mayHaveOtherSpellings)));
  const earliest = new Map<string, string>();
  const pairs = new Map<string, string>();
  for (const group of groups) {
    for (const [form, [id]] of group) {
      const first = earliest.get(form) ?? id;
      earliest.set(form, first);
      if (first !== id && groups.every((each) => (each.get(form)?.length ?? 0) < 2)) pairs.set(id, first);
    }
  }
  return pairs;
}

/** Groups ids by their normal form. */
export function groupSpellings(ids: Iterable<string>): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const id of ids) {
    const form = normalForm(id);
    if (!groups.get(form)?.push(id)) groups.set(form, [id]);
  }
  return groups;
}

/** The same map in the same order, with each key replaced by its entry in `spellings`, if it has one. */
export function respellKeys<T>(map: ReadonlyMap<string, T>, spellings: ReadonlyMap<string, string>) {
  return spellings.size === 0 ? map : new Map(Array.from(map, ([id, value]) => [spellings.get(id) ?? id, value]));
}

/**
 * Warns of ids that matched only after normalisation, if any did. `sides` is a phrase such as "the run and the qrels".
 */
export function warnOfSpellings(
  sides: string,
  noun: 'docno' | 'topic id',
  pairs: ReadonlyMap<string, string>,
  warn: Warn,
): void {
  if (pairs.size === 0) return;
  const [example] = pairs;
  const [one, other] = example.map((id) => quoted(id).replace(/[^ -~…]/g, escapeCode));
  const reindex =
    noun === 'docno' ? ' An index from the first release holds its docnos in NFC, so build it again.' : '';
  warn(
    `${sides} spell ${counted(pairs.size, noun)} with different Unicode normalisation, such as ${one} and ${other}. Whippet matches them, but trec_eval and other evaluators will not. Spell them alike.${reindex}`,
  );
}
