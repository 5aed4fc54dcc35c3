import { InputError } from '../../base/errors.ts';
import { formatSize } from '../../base/numbers.ts';
import { counted } from '../../base/phrases.ts';
import { summariseContents } from '../../index/inspection.ts';
import { analyserOptions, buildingOptions, readingOf, readingOptions } from '../../operations/options/corpus.ts';
import { shapeOptions } from '../../operations/options/index-shape.ts';
import { indexFlag } from '../../operations/options/open-index.ts';
import { runnerOptions, withRunner } from '../../operations/options/runner.ts';
import { makeIndex } from '../../search/indexing.ts';
import { defineCommand } from '../command.ts';
import { dryRun } from '../dry-run.ts';
import { jsonFlag, jsonText } from '../flags.ts';

export const command = defineCommand({
  arguments: { '<corpus...>': 'files or folders of documents, - for stdin, or existing indexes' },
  options: {
    index: { ...indexFlag, required: false, about: 'the folder to write the index to' },
    dryRun: {
      type: 'switch',
      sectionOnly: true,
      about: 'list the files, their formats and the first document, and write nothing',
    },
    ...readingOptions,
    ...analyserOptions,
    ...buildingOptions,
    append: { type: 'switch', replaces: ['force'], about: 'add to the index, with its own analyser and fields' },
    force: { type: 'switch', replaces: ['append'], about: 'replace the index, once the new one is whole' },
    ...shapeOptions,
    memory: { type: 'size', about: 'the most memory for all processes together, such as 2G (default: 480M a job)' },
    ...runnerOptions,
    json: jsonFlag,
  },
  examples: [
    'whippet index corpus/ -i idx',
    'whippet index docs.jsonl.gz -i idx --fields title,text --positions',
    'whippet index idx -i idx4 --partitions 4 --partition-by term',
    'whippet index idx -i small --max-df 10% --keep 0.3',
  ],
  async run(corpus, options, terminal) {
    if (options.dryRun)
      return dryRun(corpus, { ...readingOf(options), fields: options.fields ?? [] }, options.json, terminal);
    const { index } = options;
    if (index === undefined) throw new InputError('--index is needed: the folder to write the index to');
    const start = Date.now();
    const contents = await withRunner(options, terminal, (runner) =>
      makeIndex({ ...options, index, corpus, reading: readingOf(options) }, runner, terminal.warn),
    );
    const summary = summariseContents(contents);
    if (options.json) terminal.print(jsonText(summary));
    const counts = [
      counted(summary.documents, 'document'),
      counted(summary.terms, 'term'),
      counted(summary.tokens, 'token'),
    ];
    terminal.say(
      `${options.index}: ${counts.join(', ')}, ${formatSize(summary.bytes)}, in ${((Date.now() - start) / 1000).toFixed(1)} s`,
    );
  },
});
