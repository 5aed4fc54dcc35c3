// The runs that retrieve writes for the sample.
import { digest } from '../compare.mjs';

const SETTINGS = ['-m BM25', '-m DPH --expand Bo1', '-m QLD --proximity SDM --expand RM3', '-m BM25F'];

export function runs(workspace) {
  workspace.whippet('index documents.trec -i idx --fields title,text --positions --jobs 1');
  const run = (flags) => digest(workspace.whippet(`retrieve -i idx -t topics.trec --jobs 1 ${flags}`));
  return Object.fromEntries(SETTINGS.map((flags) => [flags, run(flags)]));
}
