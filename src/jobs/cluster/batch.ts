// The process that runs one batch on a node. It takes tasks from the batch's folder and writes their results.
import { accessSync, constants, existsSync, readdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { errorCode, InputError } from '../../base/errors.ts';
import { onEarlyExit } from '../../storage/early-exit.ts';
import { listIfPresent, unlessGone, writeWhole } from '../../storage/files.ts';
import { usableCpus } from '../cpus.ts';
import { WorkerPool } from '../local/pool.ts';
import type { WorkerProcess } from '../local/worker-process.ts';
import { CrashError, packError, type TaskOutcome } from '../outcome.ts';
import {
  type BatchStatus,
  DONE,
  FAILED,
  HOLD,
  pollDelay,
  readMessage,
  type SessionPaths,
  type TaskFile,
  writeMessage,
} from './protocol.ts';

const BEAT_MS = 500;
/** The caller releases an idle batch long before this, unless its whole machine went down. */
const MOST_IDLE_MS = 3_600_000;

/**
 * Tasks run in worker processes, one for each allotted CPU, so that this process can report progress and crashes, and
 * can stop them at any moment.
 */
export class Batch {
  private readonly folder: string;
  private readonly statusFile: string;
  /** Spark's driver says how many CPUs a task has. */
  private readonly cpus = Number(process.env.WHIPPET_TASK_CPUS) || usableCpus();
  private readonly pool: WorkerPool;
  /** The finished fraction of each running task, by its number. */
  private readonly shares = new Map<number, number>();
  private beat = Number.NEGATIVE_INFINITY;
  private active = performance.now();
  private wake = () => {};

  constructor(
    private readonly paths: SessionPaths,
    name: string,
    worker: string,
    warn: (message: string) => void,
  ) {
    this.folder = join(paths.batches, name);
    this.statusFile = join(paths.running, name);
    this.pool = new WorkerPool(worker, warn);
    this.pool.listeners.add(() => this.wake());
  }

  async run(): Promise<void> {
    const leave = () => rmSync(this.statusFile, { force: true });
    const forget = onEarlyExit(leave);
    try {
      listIfPresent(this.paths.batches);
      while (await this.step()) {
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, pollDelay(this.active));
          this.wake = () => resolve(clearTimeout(timer));
        });
      }
    } finally {
      await this.pool.close();
      leave();
      forget();
    }
  }

  /** Starts the tasks for which there is a free CPU. Returns false once there is nothing more to do. */
  private async step(): Promise<boolean> {
    this.report();
    const names = listIfPresent(this.folder);
    if (!names) return false;
    const waiting = names.map(Number).filter((number) => number >= 0 && !this.shares.has(number));
    if (waiting.length + this.shares.size === 0)
      return names.includes(HOLD) && performance.now() - this.active < MOST_IDLE_MS;
    for (const number of waiting.sort((a, b) => a - b)) {
      if (this.shares.size >= this.cpus) break;
      const task = readMessage<TaskFile>(join(this.folder, String(number)));
      if (task) await this.start(number, task);
      else this.finish(number, { error: new CrashError("the task's file is damaged") });
    }
    return true;
  }

  private async start(number: number, { paths, key, kind, input, seconds }: TaskFile): Promise<void> {
    const forbidden = paths.find(isForbidden);
    if (forbidden) {
      const cause = `the node ${hostname()} runs tasks as user ${process.getuid?.()}, who has no permission to read this path.`;
      return this.finish(number, { error: new InputError(cause, { file: forbidden }) });
    }
    const unseen = paths.find((path) => !isVisible(path));
    if (unseen) {
      const cause = `the node ${hostname()} cannot see this path. Inputs and outputs must be on a file system that all nodes share.`;
      return this.finish(number, { error: new InputError(cause, { file: unseen }) });
    }
    const isFree = (worker: WorkerProcess | undefined) => worker?.held.length === 0 && !worker.stopping;
    if (!this.pool.workers.some(isFree)) await this.pool.fill(this.shares.size + 1, kind);
    const worker = this.pool.workers.find(isFree);
    if (!worker) return;
    this.shares.set(number, 0);
    worker.assign({
      job: this,
      request: { kind, input, seconds },
      progress: (share) => this.shares.set(number, share),
      settle: (outcome) => this.finish(number, outcome, key),
      lose: (cause) => {
        if (cause) this.finish(number, { error: new CrashError(`its process on ${hostname()} ended (${cause})`) });
        else this.shares.delete(number);
      },
    });
  }

  private finish(number: number, outcome: TaskOutcome, key = DONE): void {
    const [ending, result] = 'error' in outcome ? [FAILED, { error: packError(outcome.error) }] : [key, outcome];
    const task = join(this.folder, String(number));
    if (existsSync(task)) unlessGone(() => writeMessage(join(this.paths.results, `${number}.${ending}`), result));
    rmSync(task, { force: true });
    this.shares.delete(number);
    this.active = performance.now();
  }

  private report(): void {
    if (performance.now() - this.beat < BEAT_MS) return;
    this.beat = performance.now();
    const status: BatchStatus = { beat: this.beat, cpus: this.cpus, shares: [...this.shares] };
    unlessGone(() => writeWhole(this.statusFile, JSON.stringify(status)));
  }
}

function isForbidden(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return false;
  } catch (error) {
    return errorCode(error) === 'EACCES';
  }
}

/** A network file system may need to list a folder again before it shows a new file. */
function isVisible(path: string): boolean {
  if (existsSync(path)) return true;
  try {
    return readdirSync(dirname(path)).length > 0 && existsSync(path);
  } catch {
    return false;
  }
}
