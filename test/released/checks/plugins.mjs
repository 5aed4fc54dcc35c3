// The interface of plug-ins. Each declaration in inputs/plugin.mjs uses all that it is given, so a change shows in its results.
import { listed } from './names.mjs';

export function plugins(workspace) {
  const plugin = '--plugin plugin.mjs --jobs 1';
  workspace.write(
    'notes.txt',
    'n1|Otter holts|An otter keeps its holts by the river\nskip\nn2|Tides|Spring tides and otters\n',
  );
  const corpus = 'documents.trec notes.txt --fields title,text';
  workspace.whippet(`index ${corpus} -i idx --store-text --term-filter 'Prefix(letters=4)' ${plugin}`);
  const search = `-i idx -t topics.trec -k 20 ${plugin}`;
  workspace.whippet(`retrieve ${search} -m 'Pivoted(s=0.1,mode=plain,damp=true)' -o plugin.run`);
  return {
    run: workspace.digest(workspace.read('plugin.run')),
    retrieve: workspace.digests(`retrieve ${search}`, ['-m Fielded --rewrite Synonyms --expand Frequent']),
    features: workspace.digests(`features ${search}`, ['--sample BM25 -f Density -f Piv']),
    scan: workspace.digests(`scan ${corpus} -t topics.trec ${plugin}`, ['-m Early']),
    measures: workspace.json('eval qrels plugin.run -m FirstRank@10 -m Graded --plugin plugin.mjs'),
    listed: ['scorers', 'rewriters', 'filters'].map((kind) => listed(workspace, kind, '--plugin plugin.mjs')),
  };
}
