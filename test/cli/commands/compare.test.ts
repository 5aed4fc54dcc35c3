import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runText } from '../../support/runs.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { whippet } from '../../support/whippet.ts';

const scratch = scratchFolder();
scratch.write('qrels', '1 0 r 1\n2 0 r 1\n');
scratch.write('a.run', runText({ 1: 'x r', 2: 'r x' }));
scratch.write('b.run', runText({ 1: 'r x', 2: 'r x' }));
const run = (words) => whippet(words.split(' '), { cwd: scratch.root });
const compare = (words) => run(`compare qrels a.run b.run ${words}`);
const read = (name) => readFileSync(scratch.path(name), 'utf8');

test('the terminal gets both tables', () => {
  expect(compare('--measure AP').stdout).toContain(`System      AP    Unjudged@10  Topics  Depth
a.run   0.7500          50.0%       2      2
b.run   1.0000          50.0%       2      2

AP     Difference          95% interval  Won  Lost  Tied       p  p (Holm)
b.run     +0.2500    [+0.0000, +0.5000]    1     0     1  0.5000    0.5000
`);
});

test("the output's extension chooses the format, and the report takes topics and snippets", () => {
  scratch.write('docs.tsv', 'r\totters swim\nx\tweirs stand\n');
  scratch.write('topics.tsv', '1\triver mammals\n2\tholts\n');
  expect(run('index docs.tsv -i idx --store-text').status).toBe(0);
  const result = compare('--name old --name new -o table.tex --html report.html -t topics.tsv -i idx');
  expect(result).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(read('table.tex')).toContain('\\caption{Differences from old. ');
  expect(read('report.html')).toMatch(/<title>new against old<.*[0-9a-f]{64} {2}a\.run.*river mammals.*otters swim/s);
});

test.each([
  ['--html a.run', 'is also an input'],
  ['--html out -o ./out', 'two outputs'],
  ['--name one', '1 time for 2 runs'],
  ['--test wilcox', 'Did you mean "wilcoxon"'],
  ['--title T', 'only with --html'],
])('%s is refused or warned of', (words, message) => expect(compare(words).stderr).toContain(message));
