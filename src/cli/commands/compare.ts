import { extname } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { compareSystems, resolveMeasures } from '../../evaluation/comparison/compare.ts';
import { type NamedRun, nameRuns } from '../../evaluation/comparison/systems.ts';
import { readQrels } from '../../formats/qrels/read.ts';
import { readRun } from '../../formats/runs/read.ts';
import type { Run } from '../../formats/runs/run.ts';
import { comparisonOptions } from '../../operations/options/comparison.ts';
import { type ComparisonFormat, formatComparison } from '../../report/tables/comparison.ts';
import { checkOutput, writeOutput } from '../../storage/output.ts';
import { defineCommand } from '../command.ts';
import { jsonFlag } from '../flags.ts';
import { readReportTexts, reportOptions } from '../report-options.ts';

const EXTENSIONS = new Map<string, ComparisonFormat>([
  ['.md', 'markdown'],
  ['.csv', 'csv'],
  ['.tex', 'latex'],
  ['.json', 'json'],
]);

export const command = defineCommand({
  arguments: {
    '<qrels>': 'the judgements',
    '<baseline>': 'the run that the others are compared with',
    '<run...>': 'one or more runs; - is stdin',
  },
  options: {
    ...comparisonOptions,
    json: { ...jsonFlag, replaces: ['format'] },
    name: { type: 'text', repeat: true, sectionOnly: true, about: 'what to call each run, starting with the baseline' },
    output: { type: 'path', short: 'o', value: 'FILE', about: 'where the table goes (default: stdout)' },
    ...reportOptions,
  },
  examples: [
    'whippet compare qrels.txt bm25.run dph.run rm3.run',
    'whippet compare qrels.txt bm25.run rm3.run --measure nDCG@20 --test randomisation -o table.tex',
    'whippet compare qrels.txt bm25.run rm3.run --html report.html -t topics.trec -i idx',
  ],
  async run([qrelsFile, ...files], options, terminal) {
    const { html, output, json, title } = options;
    if (json && (options.format ?? 'json') !== 'json')
      throw new InputError(`--json contradicts --format ${options.format}`);
    const format = json ? 'json' : (options.format ?? EXTENSIONS.get(extname(output ?? '').toLowerCase()));
    const names = options.name.length > 0 ? options.name : nameRuns(files);
    if (names.length !== files.length) {
      throw new InputError(
        `--name was given ${counted(names.length, 'time')} for ${files.length} runs. Name each one.`,
      );
    }
    if (html === (output ?? '-'))
      throw new InputError('the report and the table cannot go to the same place. Give -o.');
    if (html === undefined && (title ?? options.index ?? options.topics[0]) !== undefined) {
      terminal.warn('--title, --topics and --index apply only with --html.');
    }
    resolveMeasures(options.measure, options.level);
    for (const path of [output, html]) checkOutput(path);

    const warnings: string[] = [];
    const warn = (message: string) => {
      warnings.push(message);
      terminal.warn(message);
    };
    const qrels = await readQrels(qrelsFile, warn);
    const texts = html === undefined ? undefined : await readReportTexts(options, qrels, terminal.warn);
    // Only the report needs whole runs in memory.
    const runs: Run[] = [];
    for (const file of texts ? files : []) runs.push(await readRun(file, warn));
    const systems = files.map((file, i): NamedRun => ({ name: names[i], run: runs[i] ?? file }));
    const comparison = await compareSystems(qrels, systems, { ...options, measures: options.measure }, warn);
    if (texts) {
      const { renderReport } = await import('../../report/html/report.ts');
      const { describeComparison } = await import('../../report/html/provenance.ts');
      const provenance = await describeComparison(comparison, qrelsFile, files);
      await writeOutput(html, [renderReport({ title, comparison, qrels, runs, ...texts, provenance, warnings })]);
    }
    await writeOutput(output, [formatComparison(comparison, format)]);
  },
});
