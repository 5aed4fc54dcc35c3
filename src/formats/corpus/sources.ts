// The list of source files that an index was built from. It can be very long, so it is passed on in blocks and is never
// held in memory as a whole.
import type { PieceReport, SourceFile, SourceShare } from './piece.ts';

type SourceRow = [path: string, bytes: number, sha256: string, format: string, documents: number];

/** A block is one line of JSON, with a row for each source. */
export function packSources(sources: readonly SourceFile[]): string {
  return JSON.stringify(
    sources.map(({ path, bytes, sha256, format, documents }): SourceRow => [path, bytes, sha256, format, documents]),
  );
}

export function unpackSources(block: string): SourceFile[] {
  const rows: SourceRow[] = JSON.parse(block);
  return rows.map(([path, bytes, sha256, format, documents]) => ({ path, bytes, sha256, format, documents }));
}

/** Turns the share of a whole file into its entry in the list, unless it gave no document. An archive is one entry. */
export function asSource({ path, digest, formats, documents }: SourceShare): SourceFile | undefined {
  if (documents === 0) return undefined;
  if (!digest) throw new Error(`a piece of ${path} was not reported`);
  return { path, bytes: digest.bytes, sha256: digest.sha256, format: formats.join('+'), documents };
}

/** Takes the sources out of each piece's report, in corpus order, and merges the shares of a file that was split. */
export class SourceJoiner {
  private open?: SourceShare;

  constructor(private readonly take: (block: string) => void) {}

  /** Returns the rest of the report, which is small enough to keep. */
  add({ sources, ...rest }: PieceReport): Omit<PieceReport, 'sources'> {
    for (const entry of sources) {
      const { open } = this;
      if (typeof entry !== 'string' && open?.source === entry.source) {
        open.documents += entry.documents;
        open.formats = [...new Set([...open.formats, ...entry.formats])];
        open.digest ??= entry.digest;
        continue;
      }
      this.flush();
      if (typeof entry === 'string') this.take(entry);
      else this.open = { ...entry };
    }
    return rest;
  }

  /** Call this after the last report. */
  flush(): void {
    const source = this.open && asSource(this.open);
    if (source) this.take(packSources([source]));
    this.open = undefined;
  }
}
