// The entry point of a thread that helps to grow trees until it is stopped.
import { parentPort, workerData } from 'node:worker_threads';
import { Booster, type BoostingPlan } from './booster.ts';
import { ThreadGroup, ThreadGroupAborted, type ThreadGroupMemory } from './thread-group.ts';

const { plan, memory, member }: { plan: BoostingPlan; memory: ThreadGroupMemory; member: number } = workerData;
const team = new ThreadGroup(memory, member);
parentPort?.postMessage('started');
try {
  const booster = new Booster(plan, team);
  for (let number = 0; ; number++) booster.next(number);
} catch (error) {
  team.abort();
  if (!(error instanceof ThreadGroupAborted)) throw error;
}
