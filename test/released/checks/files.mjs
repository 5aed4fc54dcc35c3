// Opens each index, model and statistics file that the release wrote, and uses the whole of it.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { mapValues, setOf, typesOnly } from '../compare.mjs';
import { writeRows, writeSmallCorpus } from '../saved-files.mjs';
import { LAYOUT } from './indexing.mjs';

export function files(workspace) {
  cpSync(join(workspace.release, 'files'), workspace.folder, { recursive: true });
  writeSmallCorpus(workspace);
  workspace.indexSample();
  writeRows(workspace);
  const each = (folder, use) =>
    mapValues(setOf(readdirSync(workspace.path(folder)).sort()), (_, name) => use(`${folder}/${name}`));
  const run = (line) => workspace.digest(workspace.whippet(line));
  const verified = each('indexes', (index) => typesOnly(LAYOUT, workspace.json(`inspect -i ${index} --verify`)));
  const contents = workspace.program('read-indexes.mjs', verified);
  workspace.whippet('index formats/documents.tsv -i indexes/plain --append --jobs 1');
  return {
    verified,
    contents: mapValues(contents, (parts) => mapValues(parts, (text) => workspace.digest(text))),
    afterAppending: run('retrieve -i indexes/plain -t topics.trec --jobs 1'),
    models: each('models', (model) => run(`ltr-apply ${model} rows.letor`)),
    reranked: run('retrieve -i idx -t topics.trec -k 20 --rerank models/mart-zscore.json --jobs 1'),
    scan: workspace.json('scan small.trec -t topics.trec --statistics scan.statistics -o scan.run --jobs 1'),
    scanned: workspace.digest(workspace.read('scan.run')),
  };
}
