// src/jobs runs work in parallel and keeps its results. It knows nothing of retrieval. A job is a list of tasks of one
// kind, and a runner runs them in this process, in local worker processes (local/), or on a cluster (cluster/, with
// spark/ and slurm/). store/ keeps finished work. This file has the types that callers use.
import type { Warn } from '../base/errors.ts';

/**
 * One kind of work that any executor can run. The input is JSON and names its files by absolute path. The output is
 * anything that `v8.serialize` takes, typed arrays included. A task may run twice, so it writes files by rename.
 */
export interface TaskKind<Input, Output> {
  /** Its key in the worker's list of tasks. */
  name: string;
  /**
   * Set this if the task writes no file that anyone needs, and its output depends only on its input and on the files
   * named there. A cluster then keeps its result, so that an interrupted command can resume. A folder's path does not
   * identify its contents, so the input must describe those itself.
   */
  pure?: boolean;
  run(input: Input, context: TaskContext): Output | Promise<Output>;
}

export interface TaskContext {
  /** Reports work done so far within this task, as a share from 0 to 1. */
  progress(share: number): void;
}

export function defineTask<Input, Output>(kind: TaskKind<Input, Output>): TaskKind<Input, Output> {
  return kind;
}

/** The kinds that a worker can run, by name. Each is imported when it is first needed. */
export type TaskList = Readonly<Record<string, () => Promise<TaskKind<never, unknown>>>>;

/** A list of tasks of one kind. */
export interface Job<Input> {
  /** Names the work on the progress bar: "indexing". */
  label: string;
  /** Inputs are read lazily, a few ahead of the workers, so a generator may prepare each task's files as it goes. */
  inputs: Iterable<Input> | AsyncIterable<Input>;
  /** How many inputs there are, or an estimate, where `inputs` is not an array. */
  count?: number;
  /** A rough guess at the whole job's time on one core. Small jobs run in the calling process. */
  seconds: number;
  /** How many jobs like this one the caller will run in a row, which tells whether starting workers will pay. */
  rounds?: number;
  /** At most this many tasks at once, for jobs whose memory is budgeted. */
  concurrency?: number;
}

/** Runs jobs. Whoever opens a runner closes it; its workers persist from one job to the next. */
export interface Runner {
  /** How many tasks can run at once. This may decide how work is divided, but must never affect a result. */
  readonly jobs: number;
  /** Whether tasks run on other machines, with memory of their own. */
  readonly remote?: boolean;
  /**
   * Returns a temporary folder that tasks can see and that lasts until `close`. A runner has this method if its tasks
   * cannot see the system's temporary folder.
   */
  scratch?(): string;
  /**
   * Lets tasks write to a temporary folder that the caller has made. A runner has this method if its tasks may run as
   * another user.
   */
  share?(folder: string): void;
  /** Yields each task's output in the order of the inputs, holding only a few finished outputs in memory. */
  map<Input, Output>(kind: TaskKind<Input, Output>, job: Job<Input>): AsyncIterable<Output>;
  close(): Promise<void>;
}

/** Receives a runner's progress, warnings and status lines. */
export interface Observer {
  begin(label: string): Progress;
  warn: Warn;
  /** A line of status, such as a cluster's name for a job. */
  say?(message: string): void;
}

export interface Progress {
  /** `done` counts the finished tasks, plus the finished fraction of each running one. */
  update(done: number, total: number | undefined): void;
  end(): void;
}

/** All of a job's outputs, in the order of its inputs. */
export async function runAll<Input, Output>(
  runner: Runner,
  kind: TaskKind<Input, Output>,
  job: Job<Input>,
): Promise<Output[]> {
  const outputs: Output[] = [];
  for await (const output of runner.map(kind, job)) outputs.push(output);
  return outputs;
}
