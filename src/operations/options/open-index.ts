// The option that names an index to read. A program may give an open index in its place.
import type { Index } from '../../index/read/reader.ts';
import type { OptionDeclaration } from '../../notation/options.ts';

export const indexFlag = {
  type: 'path',
  short: 'i',
  value: 'FOLDER',
  required: true,
  about: "the index's folder",
} as const satisfies OptionDeclaration;

export const remoteIndexFlag = { ...indexFlag, about: "the index's folder, or its URL on a whippet server" } as const;

/**
 * Opens the index in a folder and closes it after `use`. An index that the caller opened is left open. A URL is refused
 * unless `remote` is set.
 */
export async function withIndex<T>(
  given: string | Index,
  use: (index: Index) => Promise<T> | T,
  { remote = false } = {},
): Promise<T> {
  if (typeof given !== 'string') return use(given);
  const index = remote
    ? await (await import('../../index/open.ts')).openLocalOrRemote(given)
    : await (await import('../../index/read/reader.ts')).Index.open(given);
  try {
    return await use(index);
  } finally {
    index.close();
  }
}
