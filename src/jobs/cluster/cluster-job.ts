// Runs one job on a cluster: it looks for earlier results, submits the other tasks, retries failures and yields the
// outputs in order.
import { rmSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { InputError } from '../../base/errors.ts';
import { Backlog, type Task } from '../local/backlog.ts';
import { ATTEMPTS } from '../local/pool.ts';
import { CrashError, isForCaller, LeftToCaller, unpackError } from '../outcome.ts';
import type { KeyedInput, TaskKeys } from '../store/task-keys.ts';
import type { Job, Observer, TaskKind } from '../task.ts';
import type { Dispatcher, TaskAttempt } from './dispatcher.ts';
import type { EarlierResults } from './earlier-results.ts';
import { type Demand, feedHeld, queue, wantsHeld } from './placement.ts';
import { DONE, pollDelay, type ResultFile, readMessage } from './protocol.ts';

/** What the jobs of one runner share. */
export interface Cluster {
  dispatcher: Dispatcher;
  keys: TaskKeys;
  earlierResults: EarlierResults;
  observer: Observer;
  jobs: number;
  /** How many tasks' results came from an earlier command. */
  resumed: number;
}

/** Inputs are read far ahead, so that one submission holds many tasks. Their outputs wait on disk. */
const WINDOW_PER_JOB = 256;
/** How long to wait for more inputs before submitting those that have arrived. */
const GATHER_MS = 1000;

/** The backlog's outputs are the paths of result files. Each file is read only when it is next in order. */
export class ClusterJob<Input, Output> {
  private readonly backlog: Backlog<Input>;
  private readonly examined = new WeakMap<Task<Input>, KeyedInput>();
  private readonly inFlight = new Set<TaskAttempt>();
  private readonly count: number | undefined;
  private readonly limit: number;
  private gatheringSince: number | undefined;
  private ended = false;

  constructor(
    private readonly kind: TaskKind<Input, Output>,
    private readonly job: Job<Input>,
    private readonly cluster: Cluster,
  ) {
    this.count = Array.isArray(job.inputs) ? job.inputs.length : job.count;
    this.limit = Math.max(1, Math.min(cluster.jobs, job.concurrency ?? cluster.jobs));
    this.backlog = new Backlog(job.inputs, () => this.draw());
  }

  async *outputs(): AsyncGenerator<Output> {
    const { backlog } = this;
    const { dispatcher, observer } = this.cluster;
    const progress = observer.begin(this.job.label);
    try {
      for (this.draw(); !backlog.finished; this.draw()) {
        // One turn of the event loop lets all ready inputs arrive, so that batching does not depend on how soon outputs
        // came.
        await setImmediate();
        await this.place();
        await dispatcher.look();
        let done = backlog.settled;
        for (const { share } of this.inFlight) done += share;
        progress.update(done, backlog.exhausted ? backlog.drawn : this.count && Math.max(this.count, backlog.drawn));
        let outcome = backlog.deliver();
        if (!outcome) await setTimeout(pollDelay(dispatcher.active));
        for (; outcome; outcome = backlog.deliver()) {
          if ('error' in outcome) throw outcome.error;
          const { output } = outcome;
          if (output instanceof LeftToCaller) yield await this.kind.run(output.input, { progress() {} });
          else yield this.read(output as string);
        }
      }
    } finally {
      this.ended = true;
      progress.end();
      const batches = [...dispatcher.batches.values()];
      await dispatcher.stop(batches.filter(({ attempts }) => [...attempts.values()].some(({ job }) => job === this)));
      await backlog.close();
    }
  }

  private draw(): void {
    const window = Array.isArray(this.job.inputs) ? Infinity : WINDOW_PER_JOB * this.cluster.jobs;
    while (!this.ended && this.backlog.draw(window));
  }

  private async place(): Promise<void> {
    const { backlog, job, limit, count } = this;
    const { dispatcher, jobs } = this.cluster;
    // New tasks may name files that the caller has just written.
    if (backlog.waiting.some((task) => !this.examined.has(task))) dispatcher.session.access.refresh();
    backlog.waiting = backlog.waiting.filter((task) => this.examined.has(task) || !this.resume(task));
    if (backlog.waiting.length === 0) return;
    const waiting = new Map(backlog.waiting.map((task) => [task.index, task]));
    const demand: Demand = {
      job,
      limit,
      count,
      taskSeconds: job.seconds / Math.max(1, count ?? backlog.drawn),
      waiting: [...waiting.keys()],
      take: (index) => {
        const task = waiting.get(index) as Task<Input>;
        backlog.waiting.splice(backlog.waiting.indexOf(task), 1);
        return this.attempt(task);
      },
    };
    if (wantsHeld(dispatcher, job, limit)) return feedHeld(dispatcher, demand);
    this.gatheringSince ??= performance.now();
    if (backlog.drawing && performance.now() - this.gatheringSince < GATHER_MS) return;
    await queue(dispatcher, demand, jobs);
    if (backlog.waiting.length === 0) this.gatheringSince = undefined;
  }

  /** Works out a new task's key. Returns true if an earlier command left a result under it. */
  private resume(task: Task<Input>): boolean {
    const { keys, earlierResults, dispatcher } = this.cluster;
    const examined = keys.examine(this.kind.name, task.input);
    this.examined.set(task, examined);
    if (!this.kind.pure) return false;
    const result = dispatcher.placeFor(examined.key);
    if (!earlierResults.take(examined.key, result)) return false;
    this.cluster.resumed++;
    this.backlog.settle(task.index, { output: result });
    return true;
  }

  private attempt(task: Task<Input>): TaskAttempt {
    const { kind, job, backlog } = this;
    const { paths, key } = this.examined.get(task) as KeyedInput;
    const request = { kind: kind.name, input: task.input, seconds: job.seconds, spool: undefined };
    const attempt: TaskAttempt = {
      job: this,
      file: { ...request, paths, key: kind.pure ? key : undefined },
      share: 0,
      settle: (result, failed) => {
        this.inFlight.delete(attempt);
        if (!failed) return backlog.settle(task.index, { output: result });
        const message = readMessage<ResultFile>(result);
        this.fail(task, message && 'error' in message ? unpackError(message.error) : damaged(result));
      },
      lose: (cause) => {
        this.inFlight.delete(attempt);
        if (cause) this.fail(task, new CrashError(cause));
        else backlog.putBack(task);
      },
    };
    this.inFlight.add(attempt);
    return attempt;
  }

  /** An error in the input would recur on every node, so only other errors are retried. */
  private fail(task: Task<Input>, error: Error): void {
    const subject = `${this.job.label}: task ${task.index + 1}`;
    if (isForCaller(error)) this.backlog.settle(task.index, { output: new LeftToCaller(task.input) });
    else if (!(error instanceof InputError) && ++task.crashes < ATTEMPTS) {
      this.cluster.observer.warn(`${subject} failed, and runs again: ${error.message}`);
      this.backlog.putBack(task);
    } else if (error.name === 'CrashError') {
      this.backlog.settle(task.index, {
        error: new CrashError(`${subject} failed ${ATTEMPTS} times: ${error.message}`),
      });
    } else this.backlog.settle(task.index, { error });
  }

  private read(result: string): Output {
    const message = readMessage<ResultFile>(result);
    if (!message || 'error' in message) throw damaged(result);
    if (result.endsWith(DONE)) rmSync(result);
    return message.output as Output;
  }
}

function damaged(result: string): Error {
  return new CrashError(`${result}: a task's result is damaged. Run the command again.`);
}
