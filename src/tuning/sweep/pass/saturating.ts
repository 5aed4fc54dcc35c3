// Bounds and estimates the scores of models that declare a `saturation`, such as BM25 and BM25F. The kernel knows that
// formula, so it never calls the model.
import type { AnyModel, Saturation } from '../../../models/model.ts';
import {
  allocateColumns,
  averageLengths,
  type Estimator,
  forEachModel,
  SUMMAND_BYTES,
  typicalPosting,
  writeSummands,
} from './estimator.ts';
import type { TermPool } from './pool.ts';
import { type PooledSearch, Unshareable } from './search.ts';

/** A term's value is proportional to x / (x + 1), where x sums `tf / (fixed + perToken * length)` over the parts. */
interface Curve {
  parts: { fixed: number; perToken: number }[];
  /** The value of x / (x + 1) at the typical posting. */
  typical: number;
  roundLength: Saturation['roundLength'];
}

/** A part's k1 / w must lie between the inverse of this and this, so that 32-bit floats neither overflow nor vanish. */
const MOST_RATIO = 1e12;
/** If each model has this many searches on average, a term's curve is computed once for all of them. */
const LEAST_SHARING = 3;

/** A sweep's models belong to one index, and are used again for every topic. */
const knownCurves = new WeakMap<AnyModel, Curve | undefined>();

/** Returns undefined unless every model saturates, with parameters of a usual size. */
export function saturatingEstimator(pool: TermPool, searches: readonly PooledSearch[]): Estimator | undefined {
  const curves = forEachModel(searches, ({ model }) => {
    const curve = knownCurves.get(model) ?? curveOf(model, pool);
    knownCurves.set(model, curve);
    return curve;
  });
  return curves.every((curve) => curve !== undefined) ? new SaturatingEstimator(pool, searches, curves) : undefined;
}

function curveOf({ declaration, setting }: AnyModel, pool: TermPool): Curve | undefined {
  const saturation = declaration.saturation?.(setting);
  if (!saturation) return undefined;
  const { frequencies, lengths } = typicalPosting(pool);
  const { roundLength } = saturation;
  const parts: Curve['parts'] = [];
  let x = 0;
  for (const [part, average] of averageLengths(pool).entries()) {
    const [b, w] = [saturation.b[part], saturation.w[part]];
    const ratio = saturation.k1 / w;
    if (w === 0 || average === 0) parts.push({ fixed: Number.POSITIVE_INFINITY, perToken: 0 });
    else if (saturation.k1 === 0) parts.push({ fixed: 1 / MOST_RATIO, perToken: 0 });
    else if (ratio > MOST_RATIO || ratio < 1 / MOST_RATIO) return undefined;
    else parts.push({ fixed: ratio * (1 - b), perToken: (ratio * b) / average });
    const length = roundLength?.(lengths[part]) ?? lengths[part];
    x += frequencies[part] / (parts[part].fixed + parts[part].perToken * length);
  }
  const typical = x / (x + 1);
  // Weights come from the typical value, which in Anserini's 32-bit arithmetic is imprecise if it is small.
  return typical > (declaration.anseriniOrder ? 0.25 : 0) ? { parts, typical, roundLength } : undefined;
}

class SaturatingEstimator implements Estimator {
  readonly weights: number[][];
  readonly summands: number[];
  private readonly magnitudes: number[];
  private readonly sharesValues: boolean;
  private readonly norms: number;
  /** A `Summand` of weight 1 for each of the pool's terms, and the column that takes its values. */
  private readonly singles: number;
  private readonly valueColumns: number[];
  /** The curve that the norms were computed for, and the terms whose values have been computed from them. */
  private current: Curve | undefined;
  private readonly hasValues: Uint8Array;

  constructor(
    private readonly pool: TermPool,
    private readonly searches: readonly PooledSearch[],
    private readonly curves: readonly Curve[],
  ) {
    const { frequencies, lengths } = typicalPosting(pool);
    this.sharesValues = searches.length >= LEAST_SHARING * new Set(curves).size;
    [this.norms] = allocateColumns(pool, pool.parts);
    this.valueColumns = allocateColumns(pool, pool.terms.length);
    this.hasValues = new Uint8Array(pool.terms.length);
    this.singles = writeSummands(pool, [...pool.terms.keys()], this.valueColumns, () => 1);
    this.weights = searches.map((search) => search.members.map((_, i) => search.value(i, frequencies, lengths)));
    this.summands = searches.map(({ members }, s) =>
      writeSummands(pool, members, this.valueColumns, (i) => this.weights[s][i] / curves[s].typical),
    );
    this.magnitudes = this.weights.map((weights, s) => {
      const magnitude = weights.reduce((sum, weight) => sum + Math.abs(weight), 0) / curves[s].typical;
      if (!(magnitude < searches[s].limit)) throw new Unshareable();
      return magnitude;
    });
  }

  prepareBounds(lanes: readonly (readonly number[])[]): void {
    const { kernel } = this.pool;
    const { exports } = kernel;
    const { roundLength } = this.curves[0];
    exports.createClassBounds(
      kernel.put(new Float32Array(roundLength ? kernel.shortest.map(roundLength) : kernel.shortest)),
    );
    for (const [lane, searches] of lanes.entries()) {
      const curves = new Set(searches.map((search) => this.curves[search]));
      for (let part = 0; part < this.pool.parts; part++) {
        for (const { parts, typical } of curves)
          exports.raiseClassBounds(parts[part].fixed, parts[part].perToken, 1 / typical);
        exports.useClassBounds(part, lane);
      }
    }
  }

  /** Rounding a length twice changes nothing, so exact scores can be computed from the rounded lengths too. */
  startChunk(size: number): void {
    this.current = undefined;
    const { roundLength } = this.curves[0];
    if (!roundLength) return;
    const lengths = this.pool.kernel.uint32s(this.pool.addressOf(1), size);
    for (let i = 0; i < size; i++) lengths[i] = roundLength(lengths[i]);
  }

  estimate(search: number, target: number): number {
    const { exports } = this.pool.kernel;
    const { members } = this.searches[search];
    const { norms, hasValues } = this;
    const curve = this.curves[search];
    if (this.current !== curve) {
      this.current = curve;
      for (let part = 0; part < curve.parts.length; part++)
        exports.normalise(norms, part, curve.parts[part].fixed, curve.parts[part].perToken);
      if (this.sharesValues) hasValues.fill(0);
    }
    if (!this.sharesValues) exports.estimateSaturated(this.summands[search], members.length, norms, target);
    else {
      for (const term of members) {
        if (hasValues[term]) continue;
        exports.estimateSaturated(this.singles + SUMMAND_BYTES * term, 1, norms, this.valueColumns[term]);
        hasValues[term] = 1;
      }
      exports.estimateLinear(this.summands[search], members.length, target);
    }
    return this.magnitudes[search];
  }
}
