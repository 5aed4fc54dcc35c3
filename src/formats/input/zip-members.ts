// Finds the members of a zip file through its directory, so that one can be read without inflating the others.
import { createReadStream } from 'node:fs';
import { InputError } from '../../base/errors.ts';
import { zip } from './compression/zip.ts';

/** A larger archive holds one document to a file, and is read from start to end instead. */
const MAX_MEMBERS = 10_000;

/** Each member's offset by its path. The map is empty if the archive is very large, or its directory cannot be read. */
export async function listZip(file: string): Promise<Map<string, number>> {
  const { default: yauzl } = await import('yauzl');
  return new Promise((resolve) => {
    const offsets = new Map<string, number>();
    yauzl.open(file, { lazyEntries: true }, (error, archive) => {
      if (error || archive.entryCount > MAX_MEMBERS) {
        archive?.close();
        return resolve(offsets);
      }
      archive.on('entry', ({ fileName, relativeOffsetOfLocalHeader }) => {
        if (!fileName.endsWith('/')) offsets.set(fileName, relativeOffsetOfLocalHeader);
        archive.readEntry();
      });
      archive.on('error', () => resolve(new Map()));
      archive.on('end', () => resolve(offsets));
      archive.readEntry();
    });
  });
}

/** One member's contents. They go through our own zip reader, which verifies the checksum. */
export async function* zipMemberChunks(file: string, member: string): AsyncGenerator<Buffer> {
  const start = (await listZip(file)).get(member);
  if (start === undefined) throw new InputError(`this is not a zip file with the member ${member}.`, { file });
  const stored = createReadStream(file, { start, highWaterMark: 1 << 20 });
  try {
    for await (const { chunks } of zip.entries(stored, file)) return yield* chunks;
  } finally {
    stored.destroy();
  }
}
