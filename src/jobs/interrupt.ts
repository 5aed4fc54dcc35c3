// Lets Ctrl-C stop long synchronous work. While there are temporary files to remove, SIGINT has a listener, and Node
// calls listeners only between turns of the event loop. A script that is run with `breakOnSigint` is stopped at once.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Script } from 'node:vm';
import { isMainThread } from 'node:worker_threads';
import { errorCode } from '../base/errors.ts';
import { onEarlyExit } from '../storage/early-exit.ts';

const WORK = 'whippet interruptible work';
let script: Script | undefined;
let running = false;

/**
 * Runs `work` so that Ctrl-C cleans up and ends the process at once. That holds until the work first waits for a
 * file, a timer or another process; from then on the signal is answered at the next turn of the event loop.
 */
export async function interruptibly<T>(work: () => T | Promise<T>): Promise<T> {
  if (running || !endsOnInterrupt()) return work();
  // Node takes the listener away while the script runs, which would drop a signal that is already on its way to it.
  await nextTurn();
  return new Promise((resolve) =>
    setImmediate(() => {
      let result: Promise<T> | undefined;
      const start = () => {
        result = (async () => work())();
        // The caller gets any error from the promise that is returned.
        result.catch(() => {});
      };
      if (endsOnInterrupt()) runUntilInterrupted(start);
      else start();
      resolve(result as Promise<T>);
    }),
  );
}

/**
 * Whether our clean-up is the only SIGINT listener. With none, the signal ends the process at once anyway. If a program
 * that uses the library has its own, that program decides what happens.
 */
function endsOnInterrupt(): boolean {
  if (!isMainThread || process.listenerCount('SIGINT') !== 1) return false;
  const forget = onEarlyExit(() => {});
  const isOurs = process.listenerCount('SIGINT') === 1;
  forget();
  return isOurs;
}

function runUntilInterrupted(start: () => void): void {
  script ??= new Script(`globalThis[Symbol.for('${WORK}')]()`);
  Reflect.set(globalThis, Symbol.for(WORK), () => {
    start();
    // Work that awaits only other computations goes on in microtasks, and this runs them inside the script.
    Reflect.get(process, '_tickCallback')?.();
  });
  // Node detaches the SIGINT listener while the script runs. This empty step keeps the work from removing the last
  // listener, or adding the first, during that time.
  const forget = onEarlyExit(() => {});
  running = true;
  try {
    script.runInThisContext({ breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if (errorCode(error) !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    process.emit('SIGINT', 'SIGINT');
  } finally {
    running = false;
    Reflect.deleteProperty(globalThis, Symbol.for(WORK));
    forget();
  }
}
