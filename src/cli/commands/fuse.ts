import { InputError } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { readRun } from '../../formats/runs/read.ts';
import type { Run } from '../../formats/runs/run.ts';
import { checkTag, formatRanking } from '../../formats/runs/write.ts';
import { resolveFusion } from '../../search/fusion/list.ts';
import { fuseRuns } from '../../search/fusion/runs.ts';
import { checkOutput, writeOutput } from '../../storage/output.ts';
import { defineCommand } from '../command.ts';
import { jsonText } from '../flags.ts';

export const command = defineCommand({
  arguments: { '<run...>': 'two or more runs; - is stdin' },
  options: {
    method: { type: 'text', value: 'METHOD', default: 'RRF', about: 'RRF, CombSUM, CombMNZ or WeightedSum' },
    parameter: {
      type: 'text',
      short: 'p',
      value: 'KEY=VALUE',
      repeat: true,
      sectionOnly: true,
      about: 'set a parameter without shell quoting, such as norm=zscore or w.1=0.7',
    },
    depth: {
      type: 'integer',
      short: 'k',
      value: 'N',
      min: 1,
      default: 1000,
      about: 'documents to keep for each topic',
    },
    output: { type: 'path', short: 'o', value: 'RUN', about: 'where the run goes (default: stdout)' },
    tag: { type: 'text', about: "the run's last column (default: the method and its settings)" },
    json: { type: 'switch', about: 'print a summary as JSON; the run then goes only to -o' },
  },
  details: '"whippet list fusion" describes the methods and their parameters.',
  examples: [
    'whippet fuse bm25.run dense.run -o rrf.run',
    "whippet fuse bm25.run dense.run --method 'WeightedSum(0.3,0.7,norm=zscore)'",
    'whippet fuse a.run b.run c.run --method CombMNZ -p norm=sum -k 100',
  ],
  async run(files, { method, parameter, depth, output, tag, json }, { print, say, warn }) {
    const toFile = output !== undefined && output !== '-';
    if (json && !toFile) throw new InputError('--json prints to stdout, so the run needs a file: -o RUN');
    if (files.indexOf('-') !== files.lastIndexOf('-')) throw new InputError('only one file can be read from stdin');
    const fusion = resolveFusion(method, files.length, parameter);
    const summary = { method: fusion.name, tag: checkTag(tag ?? fusion.name), topics: 0, results: 0 };
    checkOutput(output);
    const runs: Run[] = [];
    for (const file of files) runs.push(await readRun(file, warn));
    function* lines() {
      for (const [topic, ranking] of fuseRuns(fusion, runs, depth, warn)) {
        summary.topics += Number(ranking.docnos.length > 0);
        summary.results += ranking.docnos.length;
        yield formatRanking(ranking, { topic, tag: summary.tag });
      }
    }
    await writeOutput(output, lines());
    if (json) print(jsonText(summary));
    if (toFile) say(`${output}: ${counted(summary.results, 'result')} for ${counted(summary.topics, 'topic')}`);
  },
});
