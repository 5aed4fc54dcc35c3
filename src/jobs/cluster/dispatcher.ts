// Submits batches to the engine, watches the shared folder, and tells each attempt at a task how it ended.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../base/errors.ts';
import { listIfPresent, readIfPresent, unlessGone } from '../../storage/files.ts';
import { CrashError } from '../outcome.ts';
import type { BatchExit, ClusterEngine } from './engine.ts';
import {
  type BatchStatus,
  FAILED,
  HOLD,
  NO_NODE,
  NOT_PERMITTED,
  type TaskFile,
  UNSEEN_FOLDER,
  writeMessage,
} from './protocol.ts';
import { removeIfPossible, type SessionFolder } from './session.ts';

/** One attempt at a task. Either `settle` or `lose` is called, once, unless it is withdrawn. */
export interface TaskAttempt {
  job: object;
  file: TaskFile;
  share: number;
  settle(result: string, failed: boolean): void;
  /** Called if the batch ends first. Only the task that the batch had reached gets a `cause`. */
  lose(cause?: string): void;
}

export interface SentBatch {
  number: number;
  /** The attempts that have no result yet, by number, in order. */
  attempts: Map<number, TaskAttempt>;
  held: boolean;
  /** The batch's latest status, with the time at which we first read it. */
  status?: BatchStatus & { heard: number };
  /**
   * Set once the engine reports that the batch has ended. On a network file system its results may appear as late as
   * `due`.
   */
  ending?: BatchExit & { due: number };
}

const STATUS_EVERY_MS = 250;
const LATE_RESULT_MS = 65_000;
const STOP_WITHIN_MS = 10_000;
/**
 * A held batch whose status stops changing for this long counts as ended, because an engine may have queued it again
 * behind the other held batches without reporting its loss.
 */
const SILENT_MS = 30_000;

export class Dispatcher {
  readonly batches = new Map<number, SentBatch>();
  /** When a task was last sent or finished. Polling slows down as this recedes. */
  active = performance.now();
  /** Why held batches have ended, since a task last finished. */
  failedHolds: string[] = [];
  private readonly owners = new Map<number, SentBatch>();
  private batchCount = 0;
  private attemptCount = 0;
  private statusRead = 0;
  /** The first batch that was submitted after the session's folder had been opened to other users. */
  private firstPermitted: number | undefined;
  private looking: Promise<void> | undefined;
  private failure: { error: unknown } | undefined;

  constructor(
    readonly engine: ClusterEngine,
    readonly session: SessionFolder,
  ) {}

  async submit(label: string, groups: TaskAttempt[][], held = false): Promise<void> {
    const first = this.batchCount;
    for (const group of groups) {
      const batch: SentBatch = { number: this.batchCount++, attempts: new Map(), held };
      mkdirSync(this.folderOf(batch));
      this.session.access.allowWriting(this.folderOf(batch));
      if (held) writeFileSync(join(this.folderOf(batch), HOLD), '');
      this.batches.set(batch.number, batch);
      for (const attempt of group) this.add(batch, attempt);
    }
    await this.engine.submit(this.session, { first, count: groups.length, label });
  }

  add(batch: SentBatch, attempt: TaskAttempt): void {
    const number = this.attemptCount++;
    writeMessage(join(this.folderOf(batch), String(number)), attempt.file, {
      prepare: (path) => this.session.access.allowReading(path),
    });
    batch.attempts.set(number, attempt);
    this.owners.set(number, batch);
    this.active = performance.now();
  }

  /** A path in `kept` for a result that is copied from an earlier command. */
  placeFor(key: string): string {
    return join(this.session.paths.kept, `${this.attemptCount++}.${key}`);
  }

  /** Polls the engine and the shared folder. Concurrent jobs share one poll, and all of them get any error from it. */
  async look(): Promise<void> {
    this.looking ??= this.gather()
      .catch((error) => {
        this.failure = { error };
      })
      .finally(() => {
        this.looking = undefined;
      });
    await this.looking;
    if (this.failure) throw this.failure.error;
  }

  /** Ends batches, and resolves once those that were running can write no more files. */
  async stop(batches: SentBatch[]): Promise<void> {
    if (batches.length === 0) return;
    const numbers = batches.map(({ number }) => number);
    for (const batch of batches) this.drop(batch);
    await this.engine.withdraw(this.session, numbers);
    const running = () => listIfPresent(this.session.paths.running)?.some((name) => numbers.includes(Number(name)));
    for (const until = performance.now() + STOP_WITHIN_MS; running() && performance.now() < until; )
      await setTimeout(20);
    for (const number of numbers) removeIfPossible(join(this.session.paths.running, String(number)));
  }

  private async gather(): Promise<void> {
    for (const ending of await this.engine.poll(this.session)) {
      const batch = this.batches.get(ending.batch);
      const wait = ending.status === 0 && !batch?.held ? LATE_RESULT_MS : 0;
      if (batch) batch.ending = { ...ending, due: performance.now() + wait };
    }
    this.collectResults();
    this.readStatuses();
    for (const batch of [...this.batches.values()]) {
      const { ending } = batch;
      if (ending && ending.due <= performance.now()) this.lose(batch, ending);
    }
    await this.makeRoom();
  }

  /** Stops idle held batches when other batches are waiting for room in the queue. */
  private async makeRoom(): Promise<void> {
    const batches = [...this.batches.values()];
    if (batches.some(({ held, number }) => !held && this.engine.isWaiting?.(number)))
      await this.stop(batches.filter(({ held, status, attempts }) => held && status && attempts.size === 0));
  }

  private collectResults(): void {
    const { results, kept } = this.session.paths;
    const names = listIfPresent(results);
    if (!names) throw new CrashError(`${this.session.paths.root} was removed while the command was using it`);
    for (const name of names) {
      const number = Number.parseInt(name, 10);
      const batch = this.owners.get(number);
      const attempt = batch?.attempts.get(number);
      unlessGone(() => renameSync(join(results, name), join(kept, name)));
      if (!batch || !attempt) continue;
      this.owners.delete(number);
      batch.attempts.delete(number);
      if (!batch.held && batch.attempts.size === 0) {
        this.drop(batch);
        this.engine.finished?.(batch.number);
      }
      this.active = performance.now();
      this.failedHolds = [];
      attempt.settle(join(kept, name), name.endsWith(FAILED));
    }
  }

  private readStatuses(): void {
    const now = performance.now();
    if (now - this.statusRead < STATUS_EVERY_MS) return;
    this.statusRead = now;
    const { running } = this.session.paths;
    const names = new Set(listIfPresent(running));
    for (const batch of this.batches.values()) {
      const name = String(batch.number);
      const text = names.has(name) ? readIfPresent(join(running, name))?.toString() : undefined;
      const status: BatchStatus | undefined = text?.endsWith('}') ? JSON.parse(text) : undefined;
      if (status && status.beat !== batch.status?.beat) batch.status = { ...status, heard: now };
      for (const [number, share] of status?.shares ?? []) {
        const attempt = batch.attempts.get(number);
        if (attempt) attempt.share = Math.min(1, Math.max(0, share || 0));
      }
      // A batch that leaves removes its status, but a listing can also miss a file that is being replaced.
      if (batch.held && batch.status && now - batch.status.heard > (status ? SILENT_MS : SILENT_MS / 10))
        batch.ending ??= { batch: batch.number, cause: 'its node fell silent', due: now };
    }
  }

  private lose(batch: SentBatch, { status, cause }: BatchExit): void {
    const { root, logs, running } = this.session.paths;
    if (status === NOT_PERMITTED) {
      if (this.firstPermitted === undefined && this.session.access.open()) this.firstPermitted = this.batchCount;
      if (batch.number < (this.firstPermitted ?? 0)) {
        this.drop(batch);
        return;
      }
      const advice =
        'Name with --cluster-dir a folder that they can reach and write to, as a member of its group or as any user.';
      const fault = `the cluster runs tasks as another user, who has no permission to use this folder (${cause})`;
      throw new InputError(`${fault}. ${advice}`, { file: dirname(root) });
    }
    const printed = readIfPresent(join(logs, String(batch.number)))?.toString() ?? '';
    const said = printed.trim().split('\n').at(-1);
    if (status === UNSEEN_FOLDER) {
      const advice = 'Work in a folder that all nodes share, or name one with --cluster-dir.';
      throw new InputError(`a node cannot see this folder (${cause}). ${advice}`, { file: dirname(root) });
    }
    if (status === NO_NODE)
      throw new InputError(`a node cannot run Node: ${said} (${cause}). Install Node 20 there, or use --ship-node.`);
    const whole = said ? `${cause}: ${said}` : cause;
    if (batch.held) this.failedHolds.push(whole);
    this.drop(batch, whole);
    removeIfPossible(join(running, String(batch.number)));
  }

  private drop(batch: SentBatch, cause?: string): void {
    this.batches.delete(batch.number);
    removeIfPossible(this.folderOf(batch));
    for (const number of batch.attempts.keys()) this.owners.delete(number);
    for (const [place, attempt] of [...batch.attempts.values()].entries())
      attempt.lose(place === 0 ? cause : undefined);
  }

  private folderOf({ number }: SentBatch): string {
    return join(this.session.paths.batches, String(number));
  }
}
