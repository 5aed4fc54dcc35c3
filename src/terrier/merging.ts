// Terrier's structuremerger, which joins two indexes into a third.
import { InputError } from '../base/errors.ts';
import { indexOperation } from '../operations/index.ts';
import type { Home } from './home.ts';
import { IndexLocation } from './index-location.ts';
import { buildAt } from './indexing.ts';
import { commandLine } from './options.ts';
import type { TerrierHost, TerrierRequest } from './request.ts';

export async function runMerging(request: TerrierRequest, home: Home, host: TerrierHost): Promise<void> {
  const { files } = request;
  if (files.length !== 6)
    throw new InputError('usage: terrier structuremerger PATH1 PREFIX1 PATH2 PREFIX2 NEW_PATH NEW_PREFIX');
  const [first, second, merged] = [0, 2, 4].map(
    (at) => new IndexLocation(home.with({ 'terrier.index.path': files[at], 'terrier.index.prefix': files[at + 1] })),
  );
  const corpus = [first.existing(request), second.existing(request)];
  const chosen = { index: merged.folder, duplicates: 'all' } as const;
  if (request.printCommand) return host.print(commandLine('index', indexOperation.options, chosen, corpus));
  merged.checkFree();
  await buildAt(merged, chosen, corpus, host);
}
