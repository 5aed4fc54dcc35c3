// Holds an experiment's rows while it runs. The first are kept in memory, and the rest spill to one temporary file.
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { blaming } from '../base/errors.ts';
import { LIMITS } from './limits.ts';

/** Records of bytes, which are only ever added, and are read back by their numbers. */
export interface RowRecords {
  add(bytes: Uint8Array): number;
  read(record: number): Uint8Array;
}

/** For a dry run, which asks only which rows exist. */
export const NO_RECORDS: RowRecords = {
  add: () => 0,
  read() {
    throw new Error('a dry run keeps no rows');
  },
};

export class Spill implements RowRecords {
  private readonly held: Uint8Array[] = [];
  private heldBytes = 0;
  /** Where each record in the file starts, and then the end of the file. */
  private readonly starts = [0];
  private descriptor?: number;

  /** The file is made when it is first needed, and the caller removes it. Without one, all records stay in memory. */
  constructor(private readonly file?: string) {}

  add(bytes: Uint8Array): number {
    const { file, held, starts } = this;
    this.heldBytes += bytes.length;
    if (file === undefined || this.heldBytes <= LIMITS.heldBytes) return held.push(bytes) - 1;
    blaming(file, () => {
      this.descriptor ??= openSync(file, 'wx+');
      writeFileSync(this.descriptor, bytes);
    });
    starts.push(starts[starts.length - 1] + bytes.length);
    return held.length + starts.length - 2;
  }

  read(record: number): Uint8Array {
    const { file, held, starts, descriptor } = this;
    if (record < held.length) return held[record];
    if (file === undefined || descriptor === undefined) throw new RangeError(`there is no record ${record}`);
    const start = starts[record - held.length];
    const bytes = Buffer.allocUnsafeSlow(starts[record - held.length + 1] - start);
    for (let done = 0; done < bytes.length; ) {
      const count = blaming(file, () => readSync(descriptor, bytes, done, bytes.length - done, start + done));
      if (count === 0) throw new Error(`${file} was cut short while the experiment ran`);
      done += count;
    }
    return bytes;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
