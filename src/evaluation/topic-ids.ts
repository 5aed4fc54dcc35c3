// Explains why topic ids fail to match those of the qrels, for example because of leading zeros.
import { examples } from '../base/phrases.ts';
import { idNumber } from '../formats/topics/ids.ts';

/** Common differences between two spellings of an id, smallest first, each with a function that removes it. */
const SPELLINGS: readonly [string, (id: string) => string][] = [
  ['leading zeros', (id) => id.replace(/(?<!\d)0+(?=\d)/g, '')],
  ['letter case', (id) => id.toLowerCase()],
  ['a decimal point', (id) => id.replace(/\.0+$/, '')],
  ['what surrounds the number', numberIn],
];

/**
 * A run still counts as renumbered if it lacks up to this share of the judged topics, since some may have no results.
 */
const MOST_UNMATCHED = 0.1;

/**
 * Returns the likely cause of a mismatch and its remedy, as sentences with a leading space. The result is empty if
 * nothing suggests that both sides mean the same topics. Set `retrieved` if the ids come from a run.
 */
export function explainTopicIds(ids: readonly string[], judged: readonly string[], retrieved: boolean): string {
  const [own, theirs] = [new Set(ids), new Set(judged)];
  const unjudged = ids.filter((id) => !theirs.has(id));
  const missing = judged.filter((id) => !own.has(id));
  if (unjudged.length === 0 || missing.length === 0) return '';
  const use = (choice: string) => `${retrieved ? 'Retrieve again with' : 'Use'} --topic-ids ${choice}`;
  for (const [difference, plain] of SPELLINGS) {
    const twins = new Map(missing.map((id) => [plain(id), id]));
    const matched = unjudged.filter((id) => twins.has(plain(id)));
    if (matched.length === 0) continue;
    const pairs = matched.map((id) => `${id} against ${twins.get(plain(id))}`);
    const numbered = matched.every((id) => theirs.has(numberIn(id)));
    const way = numbered ? `${use('number')}, or spell` : 'Spell';
    return ` The ids differ only in ${difference}: ${examples(pairs, 2)}. ${way} them alike in both files.`;
  }
  if (!isNumberedByPosition(ids, judged)) return '';
  const last = ids.reduce((most, id) => Math.max(most, Number(id)), 0);
  return ` The topics' ids run up to ${last} with gaps, and the qrels' from 1 to ${judged.length} with none. If the qrels number the topics by position, as Cranfield's do, topics are paired with the wrong judgements and every value is wrong. ${use('position')}.`;
}

function isNumberedByPosition(ids: readonly string[], judged: readonly string[]): boolean {
  if (!judged.every((id) => /^[1-9]\d*$/.test(id) && Number(id) <= judged.length)) return false;
  if (ids.length > judged.length || ids.length < (1 - MOST_UNMATCHED) * judged.length) return false;
  const numbers = ids.map(Number).sort((a, b) => a - b);
  return ids.every((id) => /^\d+$/.test(id)) && numbers[ids.length - 1] - numbers[0] >= ids.length;
}

function numberIn(id: string): string {
  return idNumber(id) ?? id;
}
