// This folder lets one name stand for a collection's corpus, topics and qrels, and this file is the entry point. The
// name is a folder or zip in a known layout (layout.ts), optionally followed by `:SPLIT`, or `irds:ID`.
import { InputError } from '../../base/errors.ts';
import { statIfPossible } from '../../storage/file-version.ts';
import { namesIrDataset, splitPartName } from '../input/open.ts';
import { isStdin } from '../input/raw.ts';
import { type CollectionPart, findInFolder, noPart } from './folder.ts';
import type { Role } from './layout.ts';

export type { Role };

const EXPORTS = { corpus: 'docs', topics: 'queries', qrels: 'qrels' };

/** The files of one part of the named collection, which may be none. It is undefined if the name is no collection. */
export async function findPart(name: string, role: Role): Promise<CollectionPart | undefined> {
  if (isStdin(name) || splitPartName(name)) return undefined;
  if (namesIrDataset(name)) return { files: [{ name: `${name}(${EXPORTS[role]})`, path: EXPORTS[role] }], others: [] };
  const { root, split } = splitName(name);
  const stats = statIfPossible(root);
  if (!stats?.isDirectory() && !stats?.isFile()) return undefined;
  const part = await findInFolder(root, role, split);
  if (part || (split === undefined && (stats.isFile() || role === 'corpus'))) return part;
  const expected = split === undefined ? 'expected a file, found a folder' : 'only a collection has splits';
  const layout = 'A collection holds corpus.jsonl, queries.jsonl and qrels/test.tsv, or the like in Parquet.';
  throw new InputError(`${expected}. ${layout}`, { file: root });
}

/** Whether the name stands for a collection that has documents. */
export async function isCollection(name: string): Promise<boolean> {
  return Boolean((await findPart(name, 'corpus'))?.files.length);
}

/** The inputs to read for one role: a collection's files, or else the name itself. */
export async function filesOf(name: string, role: Role): Promise<string[]> {
  const part = await findPart(name, role);
  if (part?.files.length === 0) throw noPart(name, role);
  return part?.files.map((file) => file.name) ?? [name];
}

/**
 * The name of the qrels that choose among a collection's topics. `given` is the user's own choice, which takes the place
 * of the default split. The queries of an ir_datasets id are those of one split already.
 */
export async function judgingQrels(name: string, given?: string): Promise<string | undefined> {
  if (namesIrDataset(name) || (given !== undefined && splitName(name).split === undefined)) return undefined;
  if (!(await findPart(name, 'topics'))) return undefined;
  return (await findPart(name, 'qrels'))?.files.length ? name : undefined;
}

/** A path that exists is never split, whatever colons it holds. */
export function splitName(name: string): { root: string; split?: string } {
  const [, root, split] = /^(.{2,}|[./]):([\w.-]+)$/.exec(name) ?? [];
  return root === undefined || statIfPossible(name) ? { root: name } : { root, split };
}
