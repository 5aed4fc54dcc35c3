// Scores rows under one setting. Each term's value is rounded as in a search, so the sums agree to the last bit.
import type { Collection, FieldModel, Model, Term, Weigher } from '../../models/model.ts';
import { MOST_EXACT, roundScore } from '../../search/ranking.ts';
import type { DocumentRows } from './rows.ts';

export interface RowScorer {
  /** Becomes false when a value is NaN or too large to add exactly. The caller must then run a search instead. */
  exact: boolean;
  /** Whether the scores of a pattern's rows never rise with length, rounding aside. */
  isMonotone(pattern: number): boolean;
  score(row: number): number;
}

/**
 * A direct-mapped cache of term values, so that a model's formula runs about once for each term, tf and length under a
 * setting. A key takes four words, of which three are used: a serial number for the setting and term, the tf, and the
 * length. Each scorer takes new serial numbers, so the cache need not be cleared between settings.
 */
const MEMO_SLOTS = 1 << 13;
const memoKeys = new Int32Array(4 * MEMO_SLOTS);
const memoValues = new Float64Array(MEMO_SLOTS);
let nextSerial = 1;

function takeSerials(count: number): number {
  if (nextSerial > 2 ** 29) {
    memoKeys.fill(0);
    nextSerial = 1;
  }
  nextSerial += count;
  return nextSerial - count;
}

export class PlainRowScorer implements RowScorer {
  exact = true;
  private readonly weighers: Weigher[] = [];
  private readonly monotone: boolean[] = [];
  private readonly allMonotone: boolean;
  private readonly lengthPart: ((length: number) => number) | undefined;
  private readonly limit: number;
  private readonly serial: number;

  constructor(
    private readonly rows: DocumentRows,
    terms: readonly Term[],
    { declaration, setting }: Model,
    collection: Collection,
  ) {
    for (const term of terms) {
      this.weighers.push(declaration.weigh(setting, term, collection));
      this.monotone.push(declaration.monotone?.(setting, term, collection) ?? false);
    }
    this.allMonotone = !this.monotone.includes(false);
    this.lengthPart = declaration.lengthPart?.(setting, terms, collection);
    this.limit = MOST_EXACT / (terms.length + 1);
    this.serial = takeSerials(terms.length);
  }

  isMonotone(pattern: number): boolean {
    if (this.allMonotone) return true;
    const { entryStarts, columns } = this.rows;
    for (let entry = entryStarts[pattern]; entry < entryStarts[pattern + 1]; entry++)
      if (!this.monotone[columns[entry]]) return false;
    return true;
  }

  score(row: number): number {
    const { serial, lengthPart } = this;
    const { entryStarts, columns, values, lengths, patternOf } = this.rows;
    const length = lengths[row] | 0;
    const pattern = patternOf[row];
    const keys = memoKeys;
    let sum = lengthPart ? this.checked(lengthPart(lengths[row])) : 0;
    for (let entry = entryStarts[pattern], end = entryStarts[pattern + 1]; entry < end; entry++) {
      const term = columns[entry];
      const tf = values[entry] | 0;
      const slot = (length + Math.imul(tf, 389) + Math.imul(term, 1657)) & (MEMO_SLOTS - 1);
      const key = slot << 2;
      if (keys[key] !== serial + term || keys[key + 1] !== tf || keys[key + 2] !== length) {
        keys[key] = serial + term;
        keys[key + 1] = tf;
        keys[key + 2] = length;
        memoValues[slot] = this.checked(this.weighers[term](values[entry], lengths[row]));
      }
      sum += memoValues[slot];
    }
    return sum;
  }

  private checked(value: number): number {
    if (!(Math.abs(value) < this.limit)) this.exact = false;
    return roundScore(value);
  }
}

/** Scores rows under a field model. Field lengths are columns here, so each pattern has a single row. */
export function fieldRowScorer(
  rows: DocumentRows,
  terms: readonly Term[],
  model: FieldModel,
  collection: Collection,
): RowScorer {
  const { declaration, setting } = model;
  const { entryStarts, columns, values, patternOf } = rows;
  const weighers = terms.map((term) => declaration.weighFields(setting, term, collection));
  const lengthPart = declaration.lengthPart?.(setting, terms, collection);
  const fields = collection.fields.length;
  const [frequencies, lengths] = [new Uint32Array(fields), new Uint32Array(fields)];
  const limit = MOST_EXACT / (terms.length + 1);
  function checked(value: number): number {
    if (!(Math.abs(value) < limit)) scorer.exact = false;
    return roundScore(value);
  }
  function score(row: number): number {
    let entry = entryStarts[patternOf[row]];
    for (let field = fields - 1; field >= 0; field--) lengths[field] = values[entry++];
    let sum = lengthPart ? checked(lengthPart(lengths)) : 0;
    for (const end = entryStarts[patternOf[row] + 1]; entry < end; ) {
      for (let field = fields - 1; field >= 0; field--) frequencies[field] = values[entry++];
      sum += checked(weighers[(columns[entry - 1] / fields) | 0](frequencies, lengths));
    }
    return sum;
  }
  const scorer = { exact: true, isMonotone: () => false, score };
  return scorer;
}
