// A lock that lets one process at a time change a folder, even among machines that share a file system.
import { randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { blamePath, errorCode, InputError } from '../../base/errors.ts';
import { WRITER } from '../../formats/corpus/index-names.ts';
import { onEarlyExit } from '../../storage/early-exit.ts';
import { sha256 } from '../../storage/sha256.ts';

const HEARTBEAT_MS = 15_000;
/** A writer on another machine is taken to be dead when its lock folder has not changed for this long. */
const SILENCE_MINUTES = 5;
const ATTEMPTS = 4;
const POLL_MS = 200;

class LockedError extends InputError {}

/** Waits for the lock on a folder that serves only as a lock, and holds it during `work`. `onWait` is called once. */
export async function whileLocked<T>(folder: string, onWait: () => void, work: () => Promise<T>): Promise<T> {
  let lock: WriterLock | undefined;
  for (let hasWaited = false, misses = 0; !lock; ) {
    try {
      lock = new WriterLock(folder, folder);
    } catch (error) {
      // The last holder may have removed the folder just as this process came to it.
      if (errorCode(error) === 'ENOENT' && ++misses < ATTEMPTS) continue;
      if (!(error instanceof LockedError)) throw blamePath(error, folder);
      if (!hasWaited) onWait();
      hasWaited = true;
      await sleep(POLL_MS * (1 + Math.random()));
    }
  }
  const release = () => {
    lock.release();
    try {
      rmdirSync(folder);
    } catch {
      // Another process has entered the folder, and will remove it in its turn.
    }
  };
  const removeExitHook = onEarlyExit(release);
  try {
    return await work();
  } finally {
    release();
    removeExitHook();
  }
}

/**
 * To take the lock, a writer makes a folder with a unique name, and then looks for other writers' folders. If two start
 * together, at least one sees the other and backs off. Names are never reused, so removing a dead writer's folder
 * cannot affect a live one. Files enter the index only by a rename out of that folder, so a writer that was wrongly
 * taken for dead fails without changing anything.
 *
 * The name ends in `PID.START.MACHINE.RANDOM.HOST`. The process's start time reveals a pid that has been reused.
 */
export class WriterLock {
  readonly path: string;
  private readonly machine = machineIdentity();
  private readonly heartbeat: NodeJS.Timeout;

  /** `name` is what error messages call the folder. */
  constructor(
    private readonly folder: string,
    private readonly name: string,
  ) {
    for (let attempt = 1; ; attempt++) {
      const owner = [process.pid, startTime(process.pid), this.machine, randomBytes(6).toString('hex')];
      this.path = join(folder, `${WRITER}${owner.join('.')}.${hostname().replace(/[^\w.-]/g, '_')}`);
      mkdirSync(this.gate, { recursive: true });
      const other = this.findOtherWriter();
      if (!other) break;
      this.release();
      if (attempt === ATTEMPTS) throw this.lockedError(other);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40 * Math.random());
    }
    this.heartbeat = setInterval(() => this.touch(), HEARTBEAT_MS).unref();
  }

  /**
   * The subfolder out of which files are renamed into the index. It also shows that the lock is still held: making a
   * scratch folder could recreate `path` after its removal, but not this.
   */
  get gate(): string {
    return join(this.path, 'gate');
  }

  get held(): boolean {
    return existsSync(this.gate);
  }

  release(): void {
    clearInterval(this.heartbeat);
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Removes the folders of dead writers, and returns the folder of a live one, if there is any. */
  private findOtherWriter(): string | undefined {
    for (const entry of readdirSync(this.folder)) {
      const path = join(this.folder, entry);
      if (!entry.startsWith(WRITER) || path === this.path) continue;
      if (this.isAlive(entry)) return entry;
      try {
        // One rename shuts the other writer out at once, however long the removal takes.
        renameSync(path, join(this.path, entry));
        rmSync(join(this.path, entry), { recursive: true, force: true, maxRetries: 3 });
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') throw error;
      }
    }
    return undefined;
  }

  private isAlive(entry: string): boolean {
    const [pid, start, machine] = entry.slice(WRITER.length).split('.');
    if (machine === this.machine) return isRunning(Number(pid), start);
    // Both times come from the file system's clock, since those of two machines may differ.
    const changed = statSync(join(this.folder, entry), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    return statSync(this.path).mtimeMs - changed < SILENCE_MINUTES * 60_000;
  }

  private touch(): void {
    try {
      writeFileSync(join(this.path, 'beat'), '');
      rmSync(join(this.path, 'beat'));
    } catch {
      // A lost lock or a full disk is reported by the next write that matters.
    }
  }

  private lockedError(entry: string): InputError {
    const [pid, , machine, , ...host] = entry.slice(WRITER.length).split('.');
    const otherwise = ` If it has ended, wait ${SILENCE_MINUTES} minutes or remove ${entry}.`;
    const cause = `process ${pid} on ${host.join('.')} is writing this index. Wait for it.`;
    return new LockedError(machine === this.machine ? cause : cause + otherwise, { file: this.name });
  }
}

/** Identifies the host, boot and container, within which process ids can be compared. */
function machineIdentity(): string {
  const boot = orBlank(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  const container = orBlank(() => readlinkSync('/proc/self/ns/pid'));
  return sha256([hostname(), boot, container].join()).slice(0, 12);
}

/** A process's start time in clock ticks since boot. It is "ended" for a zombie, and empty where it is unknown. */
function startTime(pid: number): string {
  const status = orBlank(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const columns = status.slice(status.lastIndexOf(')') + 2).split(' ');
  return columns[0] === 'Z' ? 'ended' : (columns[19] ?? '');
}

function isRunning(pid: number, start: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return false;
  }
  return ['', start].includes(startTime(pid));
}

function orBlank(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}
