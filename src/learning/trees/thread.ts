// The entry point of a thread that helps to grow trees until it is stopped.
import { parentPort, workerData } from 'node:worker_threads';
import { Booster, type BoostingPlan } from './booster.ts';
import { ThreadGroup, ThreadGroupAborted, type ThreadGroupMemory } from './thread-group.ts';

const { plan, memory, member }: { plan: BoostingPlan; memory: ThreadGroupMemory; member: number } = workerData;
const threads = new ThreadGroup(memory, member);
parentPort?.postMessage('started');
try {
  const booster = new Booster(plan, threads);
  for (let number = 0; ; number++) booster.next(number);
} catch (error) {
  threads.abort();
  if (!(error instanceof ThreadGroupAborted)) throw error;
}
