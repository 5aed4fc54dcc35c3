// Resolves the fields that a model's arguments name against the fields of an index.
import { InputError } from '../base/errors.ts';
import { sameName } from '../base/names.ts';
import { listed, quoted } from '../base/phrases.ts';
import { formatValue, type Value } from '../notation/call.ts';

export function requireFields(subject: string, fields: readonly string[]): void {
  if (fields.length === 0)
    throw new InputError(
      `${subject} needs fields, and the index has none. Index again with --fields, as in --fields title,text.`,
    );
}

/** The number of a field that is given by its name, in any letter case, or by its number, from 0. */
export function findField(subject: string, fields: readonly string[], given: Value): number {
  requireFields(subject, fields);
  const text = typeof given === 'string' ? given : formatValue(given);
  const named = fields.findIndex((name) => sameName(name, text));
  if (named >= 0) return named;
  if (/^\d+$/.test(text) && Number(text) < fields.length) return Number(text);
  const known = listed(fields.map((name, i) => `${name} (${i})`));
  throw new InputError(`${subject} names the field ${quoted(text)}, which the index lacks. It has ${known}.`);
}

/** A field as the notation writes it: by name where that is one word, and otherwise by number. */
export function fieldKey(fields: readonly string[], field: number): string {
  return formatValue(fields[field]) === fields[field] ? fields[field] : String(field);
}
