// Turns a JSON topic's weighted terms into query text.
import { InputError, type Place } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { formatExpanded } from './expanded-text.ts';

/** The JSON key of a topic's weighted terms, which make the query unless other parts are chosen. */
export const VECTOR = 'vector';

/** The terms will not be analysed. If a term occurs twice, its weights are added. */
export function vectorText(members: readonly { key: string; text?: string }[], place: Place): string {
  const weights = new Map<string, number>();
  for (const { key, text } of members) {
    const weight = text?.trim() ? Number(text) : Number.NaN;
    if (!Number.isFinite(weight) || weight < 0)
      throw new InputError(`the weight of the term ${quoted(key)} is not a number of 0 or more.`, place);
    if (weight > 0 && key !== '') weights.set(key, (weights.get(key) ?? 0) + weight);
  }
  return formatExpanded(weights, '');
}
