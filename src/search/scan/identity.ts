// Identifies a corpus by the contents of its files, whatever their paths, so that saved statistics can be checked
// against it.
import { startSha256 } from '../../storage/sha256.ts';

/** An entry for each file. In a long list, the last entry stands for all the remaining `files`. */
export type Identity = { sha256: string; format: string; documents: number; files?: number }[];

const MOST_LISTED = 1000;

export class IdentityBuilder {
  private readonly listed: Identity = [];
  private readonly rest = { hash: startSha256(), formats: new Set<string>(), documents: 0, files: 0 };

  add(files: Identity): this {
    const { listed, rest } = this;
    let text = '';
    for (const { sha256, format, documents } of files) {
      if (listed.length < MOST_LISTED) {
        listed.push({ sha256, format, documents });
        continue;
      }
      text += `${sha256} ${format} ${documents}\n`;
      rest.formats.add(format);
      rest.documents += documents;
      rest.files++;
    }
    rest.hash.update(text);
    return this;
  }

  finish(): Identity {
    const { hash, formats, documents, files } = this.rest;
    if (files === 0) return this.listed;
    return [...this.listed, { sha256: hash.digest('hex'), format: [...formats].join('+'), documents, files }];
  }
}

/** Statistics that an earlier release saved list every file, however many there are. */
export function isSameCorpus(saved: Identity, current: Identity): boolean {
  const shortened = saved.at(-1)?.files ? saved : new IdentityBuilder().add(saved).finish();
  return JSON.stringify(shortened) === JSON.stringify(current);
}
