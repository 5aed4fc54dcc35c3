// Rewrites a measure's name to include a relevance level.
import { InputError } from '../base/errors.ts';
import { rel } from './measure.ts';
import { findMeasure, measureDefinitions } from './measures.ts';
import { parseTrecName } from './trec-names.ts';

/**
 * Writes the lowest relevant grade into a measure's name, so that `P@10` at level 2 becomes `P(rel=2)@10`. This is
 * needed because tasks and cache keys identify a measure by its name alone. A name that already has a level, or whose
 * measure takes none, is returned unchanged.
 */
export function nameAtLevel(text: string, level = 1): string {
  if (level === 1) return text;
  const request = parseTrecName(text.trim());
  if (!request) {
    const [, typed = '', given, cutoff = ''] =
      /^([^(@]+)(?:\((.*)\))?\s*(@.*)?$/s.exec(text.trim().replace(/^(\w+?)[._](\d+)$/, '$1@$2')) ?? [];
    const isBinary = findMeasure(typed.trim())?.parameters.rel === rel;
    if (!isBinary || /\brel\s*=/i.test(given ?? '')) return text;
    return `${typed.trim()}(${given?.trim() ? `${given},` : ''}rel=${level})${cutoff}`;
  }
  for (const { name, trecEval } of measureDefinitions.filter(({ parameters }) => parameters.rel === rel)) {
    const spelling = trecEval.find((each) => each.name === request.name);
    if (!spelling) continue;
    const { parameters } = request;
    if (spelling.aggregation || spelling.defaults || (parameters !== undefined && !spelling.cutoffs))
      throw new InputError(`${text} cannot be fitted at level ${level}. Name a measure such as ${name}(rel=${level}).`);
    return `${name}(rel=${level})${parameters === undefined ? '' : `@${parameters}`}`;
  }
  return text;
}
