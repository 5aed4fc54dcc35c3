import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../../base/installation.ts';
import { allocateValues } from '../../formats/letor/dataset.ts';
import { usableCpus } from '../../jobs/cpus.ts';
import { CELL_BYTES } from '../../kernels/trees/host.ts';
import { EDGES } from './bins.ts';
import { Booster, type BoostingPlan } from './booster.ts';
import { ThreadGroup, ThreadGroupAborted, threadGroupMemory } from './thread-group.ts';

/** With fewer, exchanging histograms costs more than a thread saves. */
const ROWS_PER_THREAD = 20_000;

/** Threads wait for one another at every split, so more of them than CPUs would only slow the work. */
export function usefulThreadCount({ table }: BoostingPlan, jobs: number): number {
  return Math.max(1, Math.min(jobs, usableCpus(), table.width, Math.floor(table.rows.length / ROWS_PER_THREAD)));
}

/** Lends a booster that is the first of `size` threads, and stops the others however `use` ends. */
export async function withBooster<T>(
  given: BoostingPlan,
  size: number,
  use: (booster: Booster) => Promise<T>,
): Promise<T> {
  const plan = size > 1 ? shareable(given) : given;
  const memory = threadGroupMemory(size, CELL_BYTES * EDGES * plan.table.width);
  const team = new ThreadGroup(memory);
  const workers = Array.from(
    { length: size - 1 },
    (_, i) => new Worker(packageFile('dist/js/tree-thread.cjs'), { workerData: { plan, memory, member: i + 1 } }),
  );
  const failure = new Promise((resolve) => {
    for (const worker of workers) worker.on('error', resolve);
  });
  try {
    await Promise.all(workers.map((worker) => once(worker, 'message')));
    return await use(new Booster(plan, team));
  } catch (error) {
    throw error instanceof ThreadGroupAborted ? await failure : error;
  } finally {
    team.abort();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

function shareable(plan: BoostingPlan): BoostingPlan {
  if (plan.table.values.buffer instanceof SharedArrayBuffer) return plan;
  const values = allocateValues(plan.table.values.length);
  values.set(plan.table.values);
  return { ...plan, table: { ...plan.table, values } };
}
