// Bounds and estimates the scores of any model, by evaluating it once for each distinct row of frequencies and lengths.
import { LANES, LENGTH_RULES } from '../../../kernels/sweep/host.ts';
import type { Term } from '../../../models/model.ts';
import { lengthPartTabulator, type Tabulator, termTabulator } from '../../../models/tables.ts';
import {
  allocateColumns,
  type Estimator,
  forEachModel,
  SUMMAND_BYTES,
  typicalPosting,
  writeSummands,
} from './estimator.ts';
import { postingsOf, type TermPool } from './pool.ts';
import { type PooledSearch, Unshareable } from './search.ts';

/** One term under one model, at the query weight that it has in the first search that uses it. */
interface Curve {
  term: Term;
  tabulate: Tabulator;
  isMonotone: boolean;
  /** The absolute value at the typical posting, or 1 if that is 0. */
  typical: number;
  /** The lanes whose searches use it, and the limit on its values that keeps all their scores exact. */
  lanes: number[];
  limit: number;
}

/** The distinct rows of one term in the chunk, or the distinct lengths, and a column with each document's value. */
class ChunkTable {
  /** The tabulator whose values are in the column, and the largest of their absolute values. */
  private tabulated: Tabulator | undefined;
  private largest = 0;
  /** How many rows the chunk has, once they have been identified. */
  private count: number | undefined;
  private readonly rows: number;
  private readonly numbers: number;

  constructor(
    private readonly pool: TermPool,
    private readonly columns: { present: number; frequencies: number; values: number },
    private readonly scratch: number,
    lengthRule: number,
  ) {
    this.rows = pool.kernel.exports.createRows(pool.chunk.stride, lengthRule);
    this.numbers = pool.kernel.exports.allocate(2 * pool.chunk.stride);
  }

  startChunk(): void {
    this.count = undefined;
    this.tabulated = undefined;
  }

  /** Fills the column of values, unless it has them already. Returns the largest absolute value. */
  fill(tabulate: Tabulator): number {
    if (tabulate === this.tabulated) return this.largest;
    const { pool, rows, numbers, scratch, columns } = this;
    const { kernel } = pool;
    const { exports } = kernel;
    this.count ??= exports.identifyRows(rows, columns.present, columns.frequencies, pool.addressOf(1), numbers);
    this.tabulated = tabulate;
    const { count } = this;
    tabulate(kernel.uint32s(exports.rowsAddress(rows), 2 * pool.parts * count), kernel.float64s(scratch, count));
    this.largest = exports.spreadValues(scratch, count, numbers, columns.values);
    return this.largest;
  }
}

export class TabulatedEstimator implements Estimator {
  readonly weights: number[][] = [];
  readonly summands: number[];
  /** The curve of each term of each search, and all the curves of each of the pool's terms. */
  private readonly curves: Curve[][] = [];
  private readonly curvesByTerm: Curve[][];
  private readonly lengthParts: (Tabulator | undefined)[];
  private readonly tables: ChunkTable[];
  private readonly lengthTable: ChunkTable;
  private readonly lengthRule: number;
  /** Room for one f64 for each document of a chunk or a window. */
  private readonly scratch: number;

  /** The searches' models must agree in `ignoresLengths`. */
  constructor(
    private readonly pool: TermPool,
    private readonly searches: readonly PooledSearch[],
  ) {
    const { kernel, index } = pool;
    this.curvesByTerm = pool.terms.map(() => []);
    const byModel = forEachModel(searches, (): Curve[] => []);
    for (const [s, search] of searches.entries()) this.addCurves(search, byModel[s]);
    this.lengthParts = searches.map(({ model, terms }) => lengthPartTabulator(model, terms, index.statistics));
    this.lengthRule = LENGTH_RULES[searches[0].model.declaration.ignoresLengths ?? 'none'];
    this.scratch = kernel.exports.allocate(8 * pool.chunk.stride);

    const [lengthValues, ...valueColumns] = allocateColumns(pool, 1 + pool.terms.length);
    this.tables = valueColumns.map((values, term) => {
      const present = pool.addressOf(pool.columnOf(term));
      const frequencies = pool.addressOf(pool.columnOf(term) + Math.min(1, pool.fields));
      return new ChunkTable(pool, { present, frequencies, values }, this.scratch, this.lengthRule);
    });
    const lengthColumns = { present: pool.addressOf(1), frequencies: pool.addressOf(1), values: lengthValues };
    this.lengthTable = new ChunkTable(pool, lengthColumns, this.scratch, LENGTH_RULES.none);
    this.summands = searches.map(({ members }, s) => {
      const address = writeSummands(pool, members, valueColumns, (i) => this.weights[s][i] / this.curves[s][i].typical);
      const last = (address + SUMMAND_BYTES * members.length) / 4;
      kernel.words[last + 1] = lengthValues;
      kernel.floats[last + 2] = 1;
      return address;
    });
  }

  prepareBounds(lanes: readonly (readonly number[])[]): void {
    const { kernel, lists, terms } = this.pool;
    for (const [lane, searches] of lanes.entries()) {
      for (const search of searches)
        for (const curve of this.curves[search]) if (curve.lanes.at(-1) !== lane) curve.lanes.push(lane);
    }
    for (const [term, curves] of this.curvesByTerm.entries()) {
      const isMonotone = curves.every((curve) => curve.isMonotone);
      kernel.exports.useRowBounds(lists[term], postingsOf(terms[term]), this.lengthRule, isMonotone);
    }
    kernel.boundRows = (term, rows, count, bounds) => this.boundRows(term, rows, count, bounds);
  }

  startChunk(): void {
    for (const table of [this.lengthTable, ...this.tables]) table.startChunk();
  }

  estimate(search: number, target: number): number {
    const { members } = this.searches[search];
    const [curves, weights, lengthPart] = [this.curves[search], this.weights[search], this.lengthParts[search]];
    let magnitude = lengthPart ? this.lengthTable.fill(lengthPart) : 0;
    for (let i = 0; i < members.length; i++)
      magnitude += (this.tables[members[i]].fill(curves[i].tabulate) * weights[i]) / curves[i].typical;
    this.pool.kernel.exports.estimateLinear(this.summands[search], members.length + (lengthPart ? 1 : 0), target);
    return magnitude;
  }

  /** `known` holds the curves that earlier searches with the same model have, by the terms' numbers in the pool. */
  private addCurves(search: PooledSearch, known: Curve[]): void {
    const { statistics } = this.pool.index;
    const { frequencies, lengths } = typicalPosting(this.pool);
    const { model, terms, members } = search;
    const { declaration, setting } = model;
    const weights = terms.map((term, i) => {
      const value = Math.abs(search.value(i, frequencies, lengths));
      if (!known[members[i]]) {
        const tabulate = termTabulator(model, term, statistics);
        const isMonotone = declaration.monotone?.(setting, term, statistics) ?? false;
        const limit = Number.POSITIVE_INFINITY;
        known[members[i]] = { term, tabulate, isMonotone, typical: value || 1, lanes: [], limit };
        this.curvesByTerm[members[i]].push(known[members[i]]);
      }
      const curve = known[members[i]];
      const isSame = term.weight === curve.term.weight && term.queryFrequency === curve.term.queryFrequency;
      if (!isSame && (declaration.hasNonlinearWeight || value === 0)) throw new Unshareable();
      const weight = isSame ? curve.typical : value;
      curve.limit = Math.min(curve.limit, (search.limit * curve.typical) / weight);
      return weight;
    });
    const curves = members.map((member) => known[member]);
    // A part for the length is known to fall with length only in a model with a monotone term.
    if (search.lengthPart && !curves.some((curve) => curve.isMonotone)) throw new Unshareable();
    this.weights.push(weights);
    this.curves.push(curves);
  }

  private boundRows(term: number, address: number, count: number, bounds: number): void {
    const { kernel, parts } = this.pool;
    const { floats } = kernel;
    const [rows, values] = [kernel.uint32s(address, 2 * parts * count), kernel.float64s(this.scratch, count)];
    floats.fill(0, bounds / 4, bounds / 4 + LANES * count);
    for (const { tabulate, typical, lanes, limit } of this.curvesByTerm[term]) {
      tabulate(rows, values);
      for (let row = 0; row < count; row++) if (!(Math.abs(values[row]) < limit)) throw new Unshareable();
      const scale = 1 / typical;
      for (const lane of lanes) {
        for (let row = 0, at = bounds / 4 + lane; row < count; row++, at += LANES)
          if (values[row] * scale > floats[at]) floats[at] = values[row] * scale;
      }
    }
  }
}
