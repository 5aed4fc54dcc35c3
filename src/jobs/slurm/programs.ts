// Runs Slurm's programs, and retries them while the controller is busy or unreachable.
import { userInfo } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { execa } from 'execa';
import type { Warn } from '../../base/errors.ts';
import { onEarlyExit } from '../../storage/early-exit.ts';
import { CrashError } from '../outcome.ts';

/** How long a temporary failure is retried. */
export const RETRY_FOR_MS = 300_000;
const PAUSE_MS = { least: 250, most: 30_000 };
/** What the programs say when the controller is overloaded, restarting or out of reach. */
const PASSING_FAULT =
  /timed out|unable to contact|temporarily|zero bytes were|communication|connection re|not connected|standby mode/i;
/** If whippet itself runs in a Slurm job, the batches must not inherit that job's CPU counts. */
const ENVIRONMENT = { SLURM_CPUS_PER_TASK: undefined, SLURM_CPUS_ON_NODE: undefined };

export interface SlurmReply {
  stdout: string;
  failed: boolean;
  /** The error message of a program that failed. */
  complaint: string;
}

/** A user's defaults for squeue and scancel, such as a partition, could hide our jobs. */
export function slurmEnvironment(): Record<string, undefined> {
  const defaults = Object.keys(process.env).filter((key) => /^(?:SQUEUE_|SCANCEL_|SBATCH_WAIT$)/.test(key));
  return { ...ENVIRONMENT, ...Object.fromEntries(defaults.map((key) => [key, undefined])) };
}

export async function runSlurm(program: string, words: string[], input = ''): Promise<SlurmReply> {
  // Our own clean-up runs in order, so an sbatch is stopped before the command's jobs are cancelled.
  const child = execa(program, words, { input, env: slurmEnvironment(), reject: false, cleanup: false });
  const forget = onEarlyExit(() => child.kill('SIGKILL'));
  const { stdout = '', stderr = '', failed, shortMessage = '' } = await child;
  forget();
  const lines = stderr.split('\n').map((line) => line.replace(/^\w+: (?:error: )?/, '').trim());
  return { stdout, failed, complaint: lines.filter(Boolean).join('; ') || shortMessage };
}

/** Repeats `attempt` while the controller does not answer it, with ever longer pauses. */
export async function retrySlurm<T extends SlurmReply>(
  program: string,
  warn: Warn,
  attempt: () => Promise<T>,
): Promise<T> {
  const began = performance.now();
  for (let failures = 0; ; failures++) {
    const answer = await attempt();
    if (!answer.failed || !PASSING_FAULT.test(answer.complaint)) return answer;
    if (performance.now() - began > RETRY_FOR_MS) throw new CrashError(`${program} keeps failing: ${answer.complaint}`);
    if (failures === 0) warn(`${program} failed, and will be tried again: ${answer.complaint}`);
    await setTimeout(pauseAfter(failures));
  }
}

/** Milliseconds to wait when there were this many failures before the latest. */
export function pauseAfter(failures: number): number {
  return Math.min(PAUSE_MS.most, PAUSE_MS.least * 2 ** failures);
}

export function userFlag(): string {
  return `--user=${process.getuid?.() ?? userInfo().username}`;
}
