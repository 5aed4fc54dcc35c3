// Opens an index by its folder or by its URL, for callers whose work can be done on a remote index.
import { isIndexUrl } from '../base/errors.ts';
import { Index } from './read/reader.ts';

export async function openLocalOrRemote(source: string): Promise<Index> {
  return isIndexUrl(source) ? (await import('./remote/remote-index.ts')).openRemoteIndex(source) : Index.open(source);
}
