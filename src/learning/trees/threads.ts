// Starts and stops the worker threads that help to grow boosted trees.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../base/installation.ts';
import { allocateValues } from '../../formats/letor/dataset.ts';
import { usableCpus } from '../../jobs/cpus.ts';
import { CELL_BYTES } from '../../kernels/trees/host.ts';
import { EDGES } from './bins.ts';
import { Booster, type BoostingPlan } from './booster.ts';
import { ThreadGroup, ThreadGroupAborted, threadGroupMemory } from './thread-group.ts';

/** With fewer rows than this for each thread, exchanging histograms costs more time than the thread saves. */
const ROWS_PER_THREAD = 20_000;

/** Threads wait for one another at every split, so more of them than CPUs would only slow the work. */
export function usefulThreadCount({ table }: BoostingPlan, jobs: number): number {
  return Math.max(1, Math.min(jobs, usableCpus(), table.width, Math.floor(table.rows.length / ROWS_PER_THREAD)));
}

/** Calls `use` with the booster of the first of `size` threads. The other threads are stopped when `use` ends. */
export async function withBooster<T>(
  given: BoostingPlan,
  size: number,
  use: (booster: Booster) => Promise<T>,
): Promise<T> {
  const plan = size > 1 ? shareable(given) : given;
  const memory = threadGroupMemory(size, CELL_BYTES * EDGES * plan.table.width);
  const threads = new ThreadGroup(memory);
  const workers = Array.from(
    { length: size - 1 },
    (_, i) => new Worker(packageFile('dist/js/tree-thread.cjs'), { workerData: { plan, memory, member: i + 1 } }),
  );
  const failure = new Promise((resolve) => {
    for (const worker of workers) worker.on('error', resolve);
  });
  try {
    await Promise.all(workers.map((worker) => once(worker, 'message')));
    return await use(new Booster(plan, threads));
  } catch (error) {
    throw error instanceof ThreadGroupAborted ? await failure : error;
  } finally {
    threads.abort();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

function shareable(plan: BoostingPlan): BoostingPlan {
  if (plan.table.values.buffer instanceof SharedArrayBuffer) return plan;
  const values = allocateValues(plan.table.values.length);
  values.set(plan.table.values);
  return { ...plan, table: { ...plan.table, values } };
}
