import type { SweepOutput } from './sweep-task.ts';

/** A task's output with the names of its settings and topics, by which any later sweep can place it. */
export interface MatrixBlock extends SweepOutput {
  settings: string[];
  topics: string[];
}

export interface MatrixRow {
  /** By topic. A cell that is not yet known is NaN. */
  values: Float64Array;
  /** What the user has yet to hear about this setting, and of which topic. */
  notices: { topic: number; message: string }[];
}

/** The cells that are known so far. */
export class SweepMatrix {
  private readonly rows = new Map<string, MatrixRow>();
  private readonly positions: Map<string, number>;

  constructor(readonly topics: readonly string[]) {
    this.positions = new Map(topics.map((name, position) => [name, position]));
  }

  row(setting: string): MatrixRow {
    let row = this.rows.get(setting);
    if (!row) {
      row = { values: new Float64Array(this.topics.length).fill(Number.NaN), notices: [] };
      this.rows.set(setting, row);
    }
    return row;
  }

  /** Takes those of a block's cells whose topics are in this matrix. */
  add({ settings, topics, values, notices }: MatrixBlock): void {
    const positions = topics.map((name) => this.positions.get(name) ?? -1);
    if (positions.every((position) => position < 0)) return;
    const rows = settings.map((setting) => this.row(setting));
    for (const [t, position] of positions.entries()) {
      if (position < 0) continue;
      for (let s = 0; s < rows.length; s++) rows[s].values[position] = values[t * rows.length + s];
    }
    for (const { topic, message, settings: concerned } of notices) {
      const notice = { topic: positions[topic], message };
      if (notice.topic >= 0) for (const s of concerned) rows[s].notices.push(notice);
    }
  }
}
