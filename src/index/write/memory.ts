// Divides the memory that indexing may use among its processes.
import { totalmem } from 'node:os';
import type { Warn } from '../../base/errors.ts';
import { formatSize } from '../../base/numbers.ts';

/** How `--memory` is shared out. */
export interface MemoryPlan {
  /** How many processes may work at once. */
  concurrency: number;
  /** The bytes of buffers in each process. */
  budget: number;
  /** The bytes of buffers that a single process could have. It is set only if the user gave a limit. */
  alone?: number;
}

const MB = 1 << 20;
/** A process's overhead: Node itself, whippet's code, and input that awaits the garbage collector. */
const PROCESS_BYTES = 130 * MB;
const COMFORTABLE_BUDGET = 48 * MB;
const LEAST_BUDGET = MB / 2;
/** A kernel can address only 2 GB, and a larger budget than this does not make indexing faster. */
const MOST_BUDGET = 768 * MB;
const DEFAULT_PER_JOB = 480 * MB;

/** `memory` is the limit for all of the command's processes together. If it is tight, fewer processes are used. */
export function planMemory(memory: number | undefined, jobs: number, warn: Warn, remote = false): MemoryPlan {
  const available = remote ? Infinity : Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const total = memory ?? Math.min(jobs * DEFAULT_PER_JOB, available / 2);
  const least = PROCESS_BYTES + COMFORTABLE_BUDGET;
  const concurrency = Math.max(1, Math.min(jobs, Math.floor(total / least)));
  if (total >= least) {
    const budget = Math.min(MOST_BUDGET, Math.floor(total / concurrency - PROCESS_BYTES));
    return { concurrency, budget, alone: memory && memory - PROCESS_BYTES };
  }
  const budget = Math.max(LEAST_BUDGET, Math.floor((total * COMFORTABLE_BUDGET) / least));
  warn(
    `${formatSize(total)} of memory is less than the ${formatSize(least)} that indexing needs to stay within a limit. ` +
      `Going on in one process, with ${formatSize(budget)} of buffers.`,
  );
  return { concurrency, budget, alone: memory && budget };
}

/** Each process's budget when the main one also holds `heldBytes`. It is at least a quarter of the full budget. */
export function remainingBudget({ budget, concurrency }: MemoryPlan, heldBytes: number): number {
  // The garbage collector lets the heap grow to about four times what is in use.
  return Math.ceil(Math.max(budget / 4, budget - (4 * heldBytes) / concurrency));
}

/** The smallest --memory, in whole MB, that leaves one process this many bytes of buffers. */
export function memoryFor(buffers: number): string {
  return `${Math.ceil((PROCESS_BYTES + Math.max(COMFORTABLE_BUDGET, buffers)) / MB)}M`;
}
