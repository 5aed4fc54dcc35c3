// Applies `--topic-ids`, which renumbers topics to match qrels that number them differently.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import type { TopicRecord } from './format.ts';

/** Where a topic's id comes from: the file, its position there from 1, or the number within the file's id. */
export const TOPIC_ID_RULES = ['file', 'position', 'number'] as const;
export type TopicIdRule = (typeof TOPIC_ID_RULES)[number];

/** The number in an id such as MB007, without leading zeros. It is undefined unless the id has exactly one. */
export function idNumber(id: string): string | undefined {
  return /^\D*(\d+)\D*$/.exec(id)?.[1].replace(/^0+(?=\d)/, '');
}

export function applyIdRule(records: TopicRecord[], rule: TopicIdRule, file: string): TopicRecord[] {
  if (rule === 'file') return records;
  return records.map((record, i) => {
    const id = rule === 'position' ? String(i + 1) : idNumber(record.id);
    if (id !== undefined) return { ...record, id };
    const cause = `--topic-ids number needs exactly one number in each id, and found the id ${quoted(record.id)}`;
    throw new InputError(cause, { file, line: record.line });
  });
}
