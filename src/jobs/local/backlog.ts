// Tracks one job's tasks, from reading their inputs to delivering their outcomes in order. The local runner and the
// cluster's runner both use it.
import type { TaskOutcome } from '../outcome.ts';
import type { Job } from '../task.ts';

export interface Task<Input> {
  index: number;
  input: Input;
  crashes: number;
}

export class Backlog<Input> {
  /** The tasks that have been read and are not assigned to any process, in order. */
  waiting: Task<Input>[] = [];
  /** Set while an asynchronous iterator is producing the next input. */
  drawing: Promise<void> | undefined;
  drawn = 0;
  delivered = 0;
  exhausted = false;
  private failedAt = Infinity;
  private readonly outcomes = new Map<number, TaskOutcome>();
  private readonly iterator: Iterator<Input> | AsyncIterator<Input>;

  constructor(
    inputs: Job<Input>['inputs'],
    private readonly onArrival: () => void,
  ) {
    this.iterator = Symbol.asyncIterator in inputs ? inputs[Symbol.asyncIterator]() : inputs[Symbol.iterator]();
  }

  get settled(): number {
    return this.delivered + this.outcomes.size;
  }

  get finished(): boolean {
    return this.exhausted && this.delivered === this.drawn;
  }

  /**
   * Reads one more input, unless `window` tasks are undelivered. Returns true if the iterator answered synchronously.
   */
  draw(window: number): boolean {
    if (this.drawing || this.exhausted || this.failedAt < Infinity || this.drawn - this.delivered >= window)
      return false;
    try {
      const next = this.iterator.next();
      if (!('then' in next)) {
        this.add(next);
        return true;
      }
      this.drawing = next
        .then(
          (result) => this.add(result),
          (error) => this.settle(this.drawn++, { error }),
        )
        .then(() => {
          this.drawing = undefined;
          this.onArrival();
        });
    } catch (error) {
      this.settle(this.drawn++, { error });
    }
    return false;
  }

  putBack(task: Task<Input>): void {
    if (task.index > this.failedAt) return;
    this.waiting.push(task);
    this.waiting.sort((a, b) => a.index - b.index);
  }

  /**
   * Records a task's outcome. After a failure only earlier tasks go on, since one of them may fail too and the earliest
   * error is the one to report.
   */
  settle(index: number, outcome: TaskOutcome): void {
    this.outcomes.set(index, outcome);
    if (!('error' in outcome) || index > this.failedAt) return;
    this.failedAt = index;
    this.waiting = this.waiting.filter((task) => task.index < index);
  }

  /** The next outcome in order, if it is there. */
  deliver(): TaskOutcome | undefined {
    const outcome = this.outcomes.get(this.delivered);
    if (outcome) this.outcomes.delete(this.delivered++);
    return outcome;
  }

  /** Lets a generator of inputs clean up. */
  async close(): Promise<void> {
    if (!this.exhausted) await this.iterator.return?.();
  }

  private add(result: IteratorResult<Input>): void {
    if (result.done) this.exhausted = true;
    else this.putBack({ index: this.drawn++, input: result.value, crashes: 0 });
  }
}
