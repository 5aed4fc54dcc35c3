// The settings-by-topics matrix of a sweep, which tasks and the cache fill in block by block.
import type { SweepOutput } from './sweep-task.ts';

/** A task's output, labelled with its settings and topics so that a later sweep can reuse it. */
export interface MatrixBlock extends SweepOutput {
  settings: string[];
  topics: string[];
}

export interface MatrixRow {
  /** One value for each topic. A cell that has not been computed is NaN. */
  values: Float64Array;
  /** Warnings raised by this setting that have not been reported yet, each with its topic's position. */
  warnings: { topic: number; message: string }[];
}

export class SweepMatrix {
  private readonly rows = new Map<string, MatrixRow>();
  private readonly positions: Map<string, number>;

  constructor(readonly topics: readonly string[]) {
    this.positions = new Map(topics.map((name, position) => [name, position]));
  }

  row(setting: string): MatrixRow {
    let row = this.rows.get(setting);
    if (!row) {
      row = { values: new Float64Array(this.topics.length).fill(Number.NaN), warnings: [] };
      this.rows.set(setting, row);
    }
    return row;
  }

  /** Copies a block's cells into the matrix, and ignores topics that the matrix does not have. */
  add({ settings, topics, values, warnings }: MatrixBlock): void {
    const positions = topics.map((name) => this.positions.get(name) ?? -1);
    if (positions.every((position) => position < 0)) return;
    const rows = settings.map((setting) => this.row(setting));
    for (const [t, position] of positions.entries()) {
      if (position < 0) continue;
      for (let s = 0; s < rows.length; s++) rows[s].values[position] = values[t * rows.length + s];
    }
    for (const { topic, message, settings: affected } of warnings) {
      const warning = { topic: positions[topic], message };
      if (warning.topic >= 0) for (const s of affected) rows[s].warnings.push(warning);
    }
  }
}
