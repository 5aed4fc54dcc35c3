// Records what trec_eval gives for the run and the qrels of `evaluationInputs`.
// Usage: node scripts/peers/trec-eval.mjs PATH_OF_TREC_EVAL
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fixture } from './cases.mjs';
import { EVALUATIONS, evaluationInputs, measureTable } from './evaluations.mjs';

const [program] = process.argv.slice(2);
if (!program) throw new Error('give the path of trec_eval 9.0.4');
const folder = mkdtempSync(join(tmpdir(), 'trec-eval-'));
const files = Object.entries(evaluationInputs()).map(([name, text]) => {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
});
mkdirSync(fixture('trec_eval'), { recursive: true });
for (const [name, flags] of Object.entries(EVALUATIONS)) {
  const table = measureTable(execFileSync(program, [...flags.split(' '), ...files], { encoding: 'utf8' }));
  writeFileSync(fixture(`trec_eval/${name}.tsv`), table.map((row) => `${row.join('\t')}\n`).join(''));
}
rmSync(folder, { recursive: true });
