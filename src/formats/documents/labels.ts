// A label is the name of a tag, JSON key or column. This file keeps each reader's labels in a hash table that is
// searched by bytes, so that no string is made for each tag in the input.
import { lowerCase } from './bytes.ts';

/** A tag, key or column, and what to do with the text under it. */
export class Label {
  /** The bit of the field with this name, or 0 if there is no such field. */
  field = 0;
  /** 1 if its text is to be indexed, -1 if it is to be left out, and 0 if the default applies. */
  choice = 0;
  /** Any special meaning that it has in the format. Each reader defines its own values. */
  role = 0;
  /** Whether it has occurred in the input. */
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
/** Web pages have any number of misspelt tags, so beyond these limits all unknown names share one label. */
const MAX_LABELS = 512;
const MAX_NAME_BYTES = 64;

/** Finds labels by their bytes, ignoring ASCII letter case. A label is created the first time that its name occurs. */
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

  /** Returns the given field bits or, if there are none, the bit of the catch-all field `else`. */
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
