import { errorCode } from '../base/errors.ts';
import { describeFailure } from './failure.ts';
import { writeMessage } from './terminal.ts';

/** Makes `run` the process's one job: its status becomes the exit status, and its failure one message. */
export function runAsProcess(run: () => Promise<number>): void {
  let ended = false;
  let failed = false;

  /** Only the first failure is told: a later one is its echo. */
  function report(error: unknown): void {
    const { status, message } = describeFailure(error);
    ended = true;
    if (message === undefined || failed) return;
    failed = true;
    process.exitCode = status;
    writeMessage(`whippet: ${message}\n`);
  }

  process.stdout.on('error', (error) => errorCode(error) === 'EPIPE' || report(error));
  // Losing the reader of warnings is no reason to lose the work.
  process.stderr.on('error', () => {});
  process.on('uncaughtException', (error) => {
    report(error);
    process.exit();
  });
  process.on('beforeExit', () => ended || report(new Error('the command stopped before it had finished')));
  run().then((status) => {
    ended = true;
    if (!failed) process.exitCode = status;
  }, report);
}
