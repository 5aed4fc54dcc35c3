// Grows one regression tree at a time from histograms of gradients.
import { square } from '../../base/math/powers.ts';
import type { Random } from '../../base/random.ts';
import { CELL_BYTES } from '../../kernels/trees/host.ts';
import type { Tree } from '../model/model.ts';
import type { BinnedRows } from './binned-rows.ts';
import { EDGES } from './bins.ts';

export interface GrowthSettings {
  leaves: number;
  /** Multiplies every leaf's value. */
  rate: number;
  minRows: number;
  l2: number;
  rowShare: number;
  featureShare: number;
  /** Whether features are drawn afresh for each split, or once for the tree. */
  featuresPerSplit: boolean;
}

/** The positions of the fields in the kernel's result for a best split. G and H are sums of gradients and hessians. */
const [GAIN, FEATURE, BIN, LEFT_G, LEFT_H, LEFT_ROWS, G, H, ROWS, FIELDS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
/** The smallest sum of hessians that a leaf may have. A smaller one would give it an extreme value. */
const LEAST_HESSIAN = 1e-3;

interface Leaf {
  start: number;
  end: number;
  cells: number;
  best: Float64Array;
  /** The array and the position in it that point to this leaf. */
  link?: [number[], number];
}

/**
 * Grows trees leaf by leaf, always splitting the leaf with the highest gain (Ke and others, 2017). Every thread grows
 * the same tree. Each makes a histogram of its own rows, adds the other threads' histograms for its own share of the
 * features, and searches those features for the best split. The threads then exchange their results.
 */
export class Grower {
  private readonly histograms: number[];
  private readonly incoming: number;
  private readonly allowed: number;
  private readonly answers: number;
  private readonly countBits: number;
  private readonly features: [number, number];
  /** The offset and length, in bytes, of the part of a histogram that holds this thread's features. */
  private readonly slice: [number, number];
  private scales = { gradient: 1, hessian: 1 };

  constructor(
    private readonly rows: BinnedRows,
    private readonly growth: GrowthSettings,
  ) {
    const { allocate } = rows.kernel.exports;
    const { width, targets } = rows.table;
    const leaves = Math.max(1, Math.min(growth.leaves, Math.floor(targets.length / growth.minRows)));
    this.histograms = Array.from({ length: leaves }, () => allocate(rows.histogramBytes));
    this.incoming = allocate(rows.histogramBytes);
    this.allowed = allocate(width);
    this.answers = allocate(2 * 8 * FIELDS);
    this.countBits = 32 - Math.clz32(targets.length);
    this.features = rows.threads.shareOf(width);
    const [from, to] = this.features.map((f) => CELL_BYTES * rows.bins.offsets[f]);
    this.slice = [from, to - from];
  }

  /** Grows a tree and adds it to the rows' scores. */
  grow(random: Random): Tree {
    const { rows, growth } = this;
    this.quantiseGradients(random);
    if (!growth.featuresPerSplit) this.drawFeatures(random);
    const leaves: Leaf[] = [{ start: 0, end: rows.count, cells: this.histograms[0], best: new Float64Array(FIELDS) }];
    this.buildHistogram(leaves[0]);
    this.findBestSplits(leaves, random);
    const tree: Required<Omit<Tree, 'missing' | 'zero'>> = {
      feature: [],
      threshold: [],
      left: [],
      right: [],
      leaves: [],
      gain: [],
      counts: [],
    };
    while (leaves.length < this.histograms.length) {
      const at = leaves.reduce((best, leaf, i) => (leaf.best[GAIN] > leaves[best].best[GAIN] ? i : best), 0);
      const { best, link } = leaves[at];
      if (!(best[GAIN] > 0)) break;
      const node = tree.feature.length;
      if (link) link[0][link[1]] = node;
      tree.feature.push(best[FEATURE] | 0);
      tree.threshold.push(rows.bins.edges[best[FEATURE] * EDGES + best[BIN]]);
      tree.gain.push(Number(((best[GAIN] * this.scales.hessian) / square(this.scales.gradient)).toPrecision(6)));
      tree.left.push(~at);
      tree.right.push(~leaves.length);
      const [left, right] = this.split(leaves[at], leaves.length, random);
      leaves[at] = { ...left, link: [tree.left, node] };
      leaves.push({ ...right, link: [tree.right, node] });
    }
    for (const { start, end, best } of leaves) {
      const curvature = Math.max(LEAST_HESSIAN, best[H] / this.scales.hessian + growth.l2);
      const value = 0 - (growth.rate * best[G]) / this.scales.gradient / curvature;
      rows.kernel.exports.addToScores(rows.at.order + 4 * start, end - start, rows.at.scores, value);
      tree.leaves.push(value);
      tree.counts.push(best[ROWS]);
    }
    return tree;
  }

  /** Splits a leaf. Only the smaller side's histogram is built, and the other is the parent's minus that one. */
  private split({ start, end, cells, best }: Leaf, leaves: number, random: Random): Leaf[] {
    const middle = this.rows.partition(start, end, best[FEATURE], best[BIN]);
    const side = (from: number, to: number, g: number, h: number, rows: number): Leaf => {
      return { start: from, end: to, cells, best: Float64Array.of(0, 0, 0, 0, 0, 0, g, h, rows) };
    };
    const sides = [
      side(start, middle, best[LEFT_G], best[LEFT_H], best[LEFT_ROWS]),
      side(middle, end, best[G] - best[LEFT_G], best[H] - best[LEFT_H], best[ROWS] - best[LEFT_ROWS]),
    ];
    if (leaves + 1 === this.histograms.length) return sides;
    const smaller = sides[2 * best[LEFT_ROWS] <= best[ROWS] ? 0 : 1];
    smaller.cells = this.histograms[leaves];
    this.buildHistogram(smaller);
    const [from, bytes] = this.slice;
    this.rows.kernel.exports.subtractCells(cells + from, smaller.cells + from, bytes);
    this.findBestSplits(sides, random);
    return sides;
  }

  private buildHistogram({ start, end, cells }: Leaf): void {
    const { kernel, threads, histogramBytes } = this.rows;
    const [from, bytes] = this.slice;
    this.rows.accumulate(start, end, cells);
    for (const [member, message] of threads.exchange(kernel.float64s(cells, histogramBytes / 8)).entries()) {
      if (member === threads.member) continue;
      kernel.float64s(this.incoming, bytes / 8).set(message.subarray(from / 8, (from + bytes) / 8));
      kernel.exports.addCells(cells + from, this.incoming, bytes);
    }
  }

  private findBestSplits(leaves: Leaf[], random: Random): void {
    const { kernel, threads, offsets } = this.rows;
    const { minRows, l2, featuresPerSplit } = this.growth;
    const { hessian } = this.scales;
    const limits = [this.countBits, minRows, LEAST_HESSIAN * hessian, l2 * hessian] as const;
    for (const [i, { cells }] of leaves.entries()) {
      if (featuresPerSplit) this.drawFeatures(random);
      kernel.exports.bestSplit(
        cells,
        offsets,
        this.allowed,
        ...this.features,
        ...limits,
        this.answers + 8 * FIELDS * i,
      );
    }
    const answers = threads.exchange(kernel.float64s(this.answers, 2 * FIELDS));
    for (const [i, leaf] of leaves.entries()) {
      const at = FIELDS * i;
      leaf.best.set(answers.reduce((best, each) => (each[at] > best[at] ? each : best)).subarray(at, at + FIELDS));
    }
  }

  /**
   * Converts gradients and hessians to integers, whose sums do not depend on their order, and samples the rows. The
   * scales are the largest powers of two at which every sum fits in its bits and is exact as a double.
   */
  private quantiseGradients(random: Random): void {
    const { kernel, threads, at, count, starts } = this.rows;
    const own = Float64Array.from([at.gradients, at.hessians], (values) => kernel.exports.sumCeilings(values, count));
    const all = threads.exchange(own);
    const scale = (i: number, bits: number) => {
      const sixteenths = all.reduce((sum, each) => sum + each[i], 1);
      return 2 ** (bits + 4 - sixteenths.toString(2).length);
    };
    const [gradient, hessian] = [scale(0, 52), scale(1, Math.min(52, 62 - this.countBits))];
    this.scales = { gradient, hessian };
    const sample = [this.growth.rowShare, random.bits(), starts[0]] as const;
    kernel.exports.roundedPairs(
      count,
      at.gradients,
      at.hessians,
      gradient,
      hessian,
      this.countBits,
      ...sample,
      at.pairs,
      at.order,
    );
  }

  /** Samples the features that a split may use, from those that are not constant. */
  private drawFeatures(random: Random): void {
    const { kernel, bins, table } = this.rows;
    const varying = [...bins.common.keys()].filter((f) => bins.offsets[f + 1] - bins.offsets[f] > 1);
    const drawn = random.shuffled(varying).slice(0, Math.ceil(this.growth.featureShare * varying.length));
    kernel.bytes.fill(0, this.allowed, this.allowed + table.width);
    for (const f of drawn) kernel.bytes[this.allowed + f] = 1;
  }
}
