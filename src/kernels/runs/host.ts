// The host of the runs kernel, which parses and sorts TREC run files. A record is the binary form of one line of a run.
import { isAsciiText } from '../../base/spellings.ts';
import { Kernel } from '../kernel.ts';
import type { KernelInterface } from './interface.ts';

export function openRunsKernel(): Kernel<KernelInterface> {
  return new Kernel<KernelInterface>('runs', {});
}

// Offsets within a record, as assembly/run-records.ts lays it out.
const LINE = 8;
const LENGTH = 12;
export const DOCNO = 16;

/** An upper bound on the bytes of a record with this docno. */
export function recordRoom(docno: string): number {
  return DOCNO + 3 * docno.length + 8;
}

/** Returns the record's end. */
function writeRecord(bytes: Buffer, at: number, docno: string, score: number, line: number): number {
  const length = bytes.write(docno, at + DOCNO);
  bytes.writeDoubleLE(score, at);
  bytes.writeUInt32LE(line, at + LINE);
  bytes.writeUInt32LE(length, at + LENGTH);
  const end = at + DOCNO + ((length + 7) & ~7);
  for (let pad = at + DOCNO + length; pad < end; pad++) bytes[pad] = 0;
  return end;
}

export function recordDocno(bytes: Buffer, at: number): string {
  return bytes.toString('utf8', at + DOCNO, at + DOCNO + bytes.readUInt32LE(at + LENGTH));
}

export function recordLine(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at + LINE);
}

/** One topic's records, in file order. They are kept outside the kernel, which need only hold one topic at a time. */
export class TopicRecords {
  count = 0;
  /** True only if every docno is known to be ASCII. */
  isAscii = true;
  private size = 0;
  private space: Buffer = Buffer.alloc(0);

  get bytes(): Buffer {
    return this.space.subarray(0, this.size);
  }

  append(records: Buffer, count: number, isAscii: boolean): void {
    this.isAscii &&= isAscii;
    this.reserve(records.length);
    this.space.set(records, this.size);
    this.size += records.length;
    this.count += count;
  }

  add(docno: string, score: number, line: number): void {
    this.isAscii &&= isAsciiText(docno);
    this.reserve(recordRoom(docno));
    this.size = writeRecord(this.space, this.size, docno, score, line);
    this.count++;
  }

  clear(): void {
    this.count = 0;
    this.isAscii = true;
    this.size = 0;
  }

  private reserve(bytes: number): void {
    if (this.size + bytes <= this.space.length) return;
    const larger = Buffer.allocUnsafe(Math.max(this.size + bytes, Math.ceil(1.5 * this.size)));
    if (this.size > 0) larger.set(this.bytes);
    this.space = larger;
  }
}
