// Records what Terrier 4.2, Terrier 5.11 and Jforests give for the cases in test/fixtures/peers.
// Usage: node scripts/peers/terrier.mjs CLASS_PATH_OF_4.2 JAR_OF_5.11 [CASE...]
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import {
  CASES,
  fixture,
  INDEXES,
  inCheckout,
  indexOf,
  makeHome,
  parseResults,
  retrievalWords,
  sumsOf,
  wordsOf,
} from './cases.mjs';

const [classPath4, jar5, ...chosen] = process.argv.slice(2);
if (!jar5) throw new Error('give the class path of Terrier 4.2, and the jar of Terrier 5.11 with its dependencies');
const cases = CASES.filter((row) => chosen.length === 0 || chosen.includes(row.case));
const PROGRAMS = {
  // Terrier 4.2 takes Jforests from the other jar.
  4: [classPath4 + delimiter + jar5, 'org.terrier.applications.TrecTerrier'],
  5: [jar5, 'org.terrier.applications.CLITool'],
  jforests: [jar5, 'edu.uci.jforests.applications.Runner'],
};
const home = mkdtempSync(join(tmpdir(), 'terrier-'));
const read = (name) => readFileSync(join(home, name), 'utf8');
const command = (program, log, words) => [`${log}.log`, ...PROGRAMS[program], ...words].join('\t');
const save = (name, lines) => writeFileSync(fixture(name), lines.map((line) => `${line}\n`).join(''));

function runAll(commands) {
  writeFileSync(join(home, 'commands'), commands.join('\n'));
  const options = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Dfile.encoding=UTF-8', `-Dterrier.home=${home}`];
  execFileSync('java', [...options, inCheckout('scripts/peers/Commands.java'), 'commands'], {
    cwd: home,
    stdio: 'pipe',
    maxBuffer: 1 << 28,
  });
}

function recordJforests() {
  copyFileSync(fixture('inputs/counts.letor'), join(home, 'counts.txt'));
  copyFileSync(fixture('inputs/jforests.properties'), join(home, 'config'));
  const steps = [
    'generate-bin --folder . --file counts.txt',
    'train --config-file config --train-file counts.bin --output-model model.xml',
    'predict --model-file model.xml --tree-type RegressionTree --test-file counts.bin --output-file scores.txt',
  ];
  runAll(steps.map((step) => command('jforests', 'jforests', `--cmd=${step} --ranking`.split(' '))));
  for (const name of ['model.xml', 'jforests-feature-stats.txt', 'scores.txt'])
    copyFileSync(join(home, name), fixture(`jforests/${name}`));
}

/** For each topic: how many results, their sums, and the first docnos with their values. */
function resultLines(row) {
  const digits = (values) => values.map((value) => Number(value.toFixed(7))).join(' ');
  return [...parseResults(read(`var/results/${row.case}.res`), row)].map(([topic, results]) => {
    const first = [...results].slice(0, row.arguments.includes('LETOR') ? 1 : 2);
    const cells = first.map(([docno, values]) => `${docno} ${digits(values)}`);
    return [topic, results.size, digits(sumsOf(results)), ...cells].join('\t');
  });
}

function recordTerrier() {
  const markup = INDEXES.find(({ index }) => index === 'markup');
  runAll([
    ...INDEXES.map((index) => command(index.version, index.index, wordsOf(index, '-i', 'batchindexing'))),
    command(4, 'lexicon', wordsOf(markup, '--printlexicon')),
    ...cases.map((row) => command(indexOf(row).version, row.case, retrievalWords(row))),
  ]);
  const counts = ({ index }) =>
    ['Documents', 'Terms', 'Tokens', 'Pointers'].map(
      (name) => new RegExp(`^num.${name}=(\\d+)`, 'm').exec(read(`var/index/${index}.properties`))[1],
    );
  save(
    'terrier/statistics.tsv',
    INDEXES.map((index) => [index.index, ...counts(index)].join('\t')),
  );
  save('terrier/markup-terms.txt', read('lexicon.log').match(/^\w+(?=,term\d)/gm));
  for (const row of cases) save(`terrier/${row.case}.tsv`, resultLines(row));
}

makeHome(home);
for (const folder of ['jforests', 'terrier']) mkdirSync(fixture(folder), { recursive: true });
recordJforests();
recordTerrier();
rmSync(home, { recursive: true });
