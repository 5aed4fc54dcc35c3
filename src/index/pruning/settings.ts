// Checks the options for static pruning, and turns shares of the collection into numbers of documents.
import { InputError } from '../../base/errors.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { grouped, quoted } from '../../base/phrases.ts';
import type { Contents, Pruning } from '../format/manifest.ts';
import { postingsOf } from '../format/statistics.ts';

/** Static pruning as the user asks for it. The steps apply in this order. */
export interface PruningChoices {
  /** A number of documents, or a share of them: 0.1 or "10%". */
  minDf?: number | string;
  maxDf?: number | string;
  champions?: number;
  /** The share to keep of the postings that remain after the steps above. */
  keep?: number;
  /** The model by whose scores `keep` ranks postings, in the notation. */
  keepModel?: string;
  /** The minimum tf of each tier but the last, in descending order. */
  tiers?: readonly (number | string)[];
}

const MOST_TIERS = 8;
export const DEFAULT_KEEP_MODEL = 'BM25';

/**
 * Checks the choices, and returns a function from the number of documents to the settings for pruning. Returns
 * undefined if no pruning was asked for.
 */
export function resolvePruning(choices: PruningChoices): ((documents: number) => Pruning) | undefined {
  const { champions, keep, keepModel } = choices;
  if (keepModel !== undefined && keep === undefined) throw new InputError('--keep-model goes with --keep');
  if ([choices.minDf, choices.maxDf, champions, keep, choices.tiers].every((each) => each === undefined))
    return undefined;
  if (champions !== undefined && !isCount(champions))
    throw new InputError(`--champions takes a whole number from 1, not ${champions}`);
  if (keep !== undefined && !(keep > 0 && keep <= 1))
    throw new InputError(`--keep takes a share above 0 and up to 1, such as 0.3, not ${keep}`);
  const [least, most] = [readLimit('--min-df', choices.minDf), readLimit('--max-df', choices.maxDf)];
  const tiers = choices.tiers && readTiers(choices.tiers);
  return (documents) => {
    const [minDf, maxDf] = [least && Math.ceil(least(documents)), most && Math.floor(most(documents))];
    if (minDf !== undefined && maxDf !== undefined && minDf > maxDf)
      throw new InputError(`--min-df (${grouped(minDf)}) is above --max-df (${grouped(maxDf)}), which leaves no term.`);
    return { minDf, maxDf, champions, keep, keepModel, tiers };
  };
}

/** Whether a term with this document frequency is within the limits on df. */
export function keepsTerm({ minDf = 0, maxDf = Number.POSITIVE_INFINITY }: Pruning, documents: number): boolean {
  return documents >= minDf && documents <= maxDf;
}

/** Whether pruning removed any postings. An index that is only split into tiers has lost none. */
export function hasLostPostings({ unpruned, segments }: Contents): boolean {
  return unpruned !== undefined && postingsOf(segments) < unpruned.postings;
}

/** The flags that ask for this pruning. */
export function pruningFlags({ minDf, maxDf, champions, keep, keepModel, tiers }: Pruning): string {
  return Object.entries({ 'min-df': minDf, 'max-df': maxDf, champions, keep, 'keep-model': keepModel, tiers })
    .filter(([, value]) => value !== undefined)
    .map(([flag, value]) => `--${flag} ${value}`)
    .join(' ');
}

/** A share of a count, rounded to remove the floating-point error that makes 0.07 * 100 more than 7. */
export function shareOf(share: number, count: number): number {
  return Number((share * count).toPrecision(15));
}

function readLimit(flag: string, given: number | string | undefined): ((documents: number) => number) | undefined {
  if (given === undefined) return undefined;
  const text = String(given).trim();
  if (/^\d+$/.test(text) && isCount(Number(text))) return () => Number(text);
  const share = (parseDecimal(text.replace(/\s*%$/, '')) ?? 0) / (text.endsWith('%') ? 100 : 1);
  if (share > 0 && share <= 1) return (documents) => shareOf(share, documents);
  throw new InputError(`${flag} takes a number of documents, or a share such as 0.1 or 10%, not ${quoted(text)}`);
}

function readTiers(given: readonly (number | string)[]): number[] {
  const tiers = given.map((each) => parseDecimal(String(each)) ?? 0);
  if (tiers.length === 0 || tiers.some((tf, i) => !isCount(tf) || tf <= (tiers[i + 1] ?? 1)))
    throw new InputError(`--tiers takes falling whole numbers above 1, such as 7,3, not ${quoted(given.join())}`);
  if (tiers.length >= MOST_TIERS)
    throw new InputError(`an index has at most ${MOST_TIERS} tiers, and --tiers makes ${tiers.length + 1}`);
  return tiers;
}

function isCount(value: number): boolean {
  return Number.isSafeInteger(value) && value >= 1;
}
