// The simplest runner, for work that must not start other processes.
import type { Runner } from './task.ts';

/** Runs every task in the calling process, one after another. */
export const inlineRunner: Runner = {
  jobs: 1,
  async *map(kind, { inputs }) {
    for await (const input of inputs) yield await kind.run(input, { progress() {} });
  },
  async close() {},
};
