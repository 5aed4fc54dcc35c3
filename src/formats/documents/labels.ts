import { lowerCase } from './bytes.ts';

/** A tag, key or column, and what to do with the text under it. */
export class Label {
  /** Its bit among the named fields, or 0. */
  field = 0;
  /** 1 to index its text, -1 to leave it out, 0 where nothing has been said. */
  choice = 0;
  /** What it means to its format, which defines the values. */
  role = 0;
  /** Whether the input has held it. */
  seen = false;
  /** In markup, the offsets of its open tags. */
  readonly open: number[] = [];
  readonly bytes: Uint8Array;
  readonly length: number;

  constructor(
    readonly name: string,
    readonly next?: Label,
  ) {
    this.bytes = Buffer.from(name);
    this.length = this.bytes.length;
  }
}

const BUCKETS = 1024;
/** Web pages hold endless misspelt tags. Past these limits all unknown names share one label. */
const MAX_LABELS = 512;
const MAX_NAME_BYTES = 64;

/** Finds labels by their bytes, in any ASCII letter case, making a string only on first sight. */
export class Labels {
  readonly all: Label[] = [];
  private readonly buckets: (Label | undefined)[] = new Array(BUCKETS).fill(undefined);
  private readonly other = new Label('');
  private readonly elsewhere: number;

  constructor(fields: readonly string[]) {
    let elsewhere = 0;
    fields.forEach((name, i) => {
      if (foldName(name) === 'else') elsewhere = 1 << i;
      else this.named(name).field |= 1 << i;
    });
    this.elsewhere = elsewhere;
  }

  /** The fields of text that lies in these named ones. */
  withElseField(fields: number): number {
    return fields || this.elsewhere;
  }

  named(name: string): Label {
    const bytes = Buffer.from(name);
    return this.find(bytes, 0, bytes.length, true);
  }

  find(bytes: Buffer, start: number, end: number, always = false): Label {
    const length = end - start;
    let hash = 0;
    for (let at = start; at < end; at++) hash = (hash * 31 + (bytes[at] | 0x20)) & (BUCKETS - 1);
    for (let label = this.buckets[hash]; label; label = label.next) {
      const own = label.bytes;
      if (own.length !== length) continue;
      let i = 0;
      while (i < length && own[i] === lowerCase(bytes[start + i])) i++;
      if (i === length) return label;
    }
    if (!always && (this.all.length >= MAX_LABELS || length > MAX_NAME_BYTES)) return this.other;
    const label = new Label(foldName(bytes.toString('utf8', start, end)), this.buckets[hash]);
    this.buckets[hash] = label;
    this.all.push(label);
    return label;
  }
}

export function foldName(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
