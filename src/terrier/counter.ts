// The file `querycounter`, which holds the last number given to a run.
import { closeSync, existsSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { blamePath, errorCode, InputError } from '../base/errors.ts';
import { quoted } from '../base/phrases.ts';
import { moveIntoPlace } from '../storage/file-system.ts';

/** The lock is held for an instant, so one that is this old was left by a process that died. */
const STALE_MS = 10_000;

export class QueryCounter {
  private readonly file: string;

  constructor(results: string) {
    this.file = join(results, 'querycounter');
  }

  /** The number that `take` would give now. */
  peek(): number {
    const { file } = this;
    const text = existsSync(file) ? readFileSync(file, 'utf8').trim() : '';
    if (/^(\d{1,15}|-1)?$/.test(text)) return text === '' ? 0 : Number(text) + 1;
    throw new InputError(`expected the number of the last run, found ${quoted(text)}. Correct or remove it.`, { file });
  }

  /** Takes the next number under a lock, so that no other process gets the same one. */
  take(): Promise<number> {
    return this.locked(() => {
      const number = this.peek();
      this.write(number);
      return number;
    });
  }

  /** Takes back the number of a run that failed, unless a later one has been given out. */
  giveBack(number: number): Promise<void> {
    return this.locked(() => {
      if (this.peek() !== number + 1) return;
      if (number === 0) rmSync(this.file);
      else this.write(number - 1);
    });
  }

  private write(number: number): void {
    writeFileSync(`${this.file}.part`, `${number}\n`);
    moveIntoPlace(`${this.file}.part`, this.file);
  }

  private async locked<T>(change: () => T): Promise<T> {
    const lock = `${this.file}.lock`;
    while (!tryToCreate(lock)) {
      const made = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      if (Date.now() - made > STALE_MS) rmSync(lock, { force: true });
      await sleep(2 + 10 * Math.random());
    }
    try {
      return change();
    } finally {
      rmSync(lock, { force: true });
    }
  }
}

function tryToCreate(file: string): boolean {
  try {
    closeSync(openSync(file, 'wx'));
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw blamePath(error, file);
  }
}
