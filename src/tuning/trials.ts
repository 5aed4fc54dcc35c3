// The settings that a search has tried, each with its value on every topic. Together they form a matrix.
import type { Point } from '../notation/axes.ts';

/** A point in one of the spaces that are searched side by side. */
export interface CandidateSetting {
  space: number;
  point: Point;
}

/** A row of the settings-by-topics matrix. */
export interface Trial extends CandidateSetting {
  values: Float64Array;
}

/** Gives each candidate's value on every judged topic. */
export type Evaluate = (candidates: readonly CandidateSetting[]) => Promise<readonly Float64Array[]>;

const PENDING = new Float64Array(0);

/** Collects requests for points and evaluates them in batches. No point is evaluated twice. */
export class Trials {
  /** In the order in which they were first asked for. */
  readonly all: Trial[] = [];
  private readonly byKey = new Map<string, Trial>();
  private filled = 0;

  constructor(private readonly evaluate: Evaluate) {}

  /** Returns the row for a point. Its values are ready after the next `fill`. */
  request(space: number, point: Point): Trial {
    const key = `${space}:${point.join()}`;
    const known = this.byKey.get(key);
    if (known) return known;
    const trial = { space, point, values: PENDING };
    this.byKey.set(key, trial);
    this.all.push(trial);
    return trial;
  }

  /** A new matrix with only these columns and, so far, these rows. It gets its values through this one. */
  async copyOf(columns: readonly number[], first: readonly CandidateSetting[]): Promise<Trials> {
    const copy = new Trials(async (candidates) => {
      const rows = candidates.map(({ space, point }) => this.request(space, point));
      await this.fill();
      return rows.map(({ values }) => Float64Array.from(columns, (column) => values[column]));
    });
    for (const { space, point } of first) copy.request(space, point);
    await copy.fill();
    return copy;
  }

  /** Evaluates all the new points as one batch. */
  async fill(): Promise<void> {
    const pending = this.all.slice(this.filled);
    this.filled = this.all.length;
    if (pending.length === 0) return;
    for (const [i, values] of (await this.evaluate(pending)).entries()) pending[i].values = values;
  }
}
