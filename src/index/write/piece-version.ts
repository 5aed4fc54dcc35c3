import { createHash, randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { blaming } from '../../base/errors.ts';
import { changedJustNow, endOfMembers, isFileGroup, isGroup } from '../../formats/corpus/groups.ts';
import type { CorpusPiece, FilePart } from '../../formats/corpus/piece.ts';
import { storedChunks } from '../../formats/corpus/stored.ts';

/** JSON that differs whenever the piece's content does. Take it before reading the piece. */
export function fingerprint({ parts }: CorpusPiece): unknown {
  return parts.map((part) => {
    if (isFileGroup(part)) return part;
    if (isGroup(part))
      return { ...part, path: undefined, content: hashOf(part.path, part.archive, part.start, endOfMembers(part)) };
    if (part.size !== undefined) return { ...part, state: stateOf(part) };
    return { ...part, path: undefined, content: hashOf(part.path, part.name, part.range?.start, part.range?.end) };
  });
}

/** A decoded copy is new in each job, so only its bytes can identify it. */
function hashOf(path: string, name: string, start = 0, end = Number.POSITIVE_INFINITY): string {
  const hash = createHash('sha256');
  if (end > start) for (const chunk of storedChunks({ path, name }, start, end)) hash.update(chunk);
  return hash.digest('hex');
}

/** Every write moves a file's change time, and no program can set it back. This spares reading the corpus twice. */
function stateOf({ name, path }: FilePart): string {
  const { ino, size, mtimeNs, ctimeNs } = blaming(name, () => statSync(path, { bigint: true }));
  // A second write within the same tick would not show, so a file this new matches nothing.
  return changedJustNow(Number(ctimeNs / 1000n) / 1000) ? randomUUID() : [ino, size, mtimeNs, ctimeNs].join();
}
