// Merges runs into bench/results.json, and writes the tables of the README and the docs: publish.mjs [RUN.json ...]
import { readFileSync, writeFileSync } from 'node:fs';
import { PAGES, withGeneratedPart } from './pages.mjs';
import { titleOf } from './report.mjs';
import { mergeResults, objectionTo, readResults, writeResults } from './results.mjs';
import { benchFile } from './setup.mjs';
import { SUITES } from './suites.mjs';

const published = benchFile('results.json');
let contests = readResults(published);
for (const file of process.argv.slice(2)) {
  const run = JSON.parse(readFileSync(file, 'utf8'));
  for (const contest of run.filter(objectionTo))
    console.error(`Left out ${titleOf(contest)}: ${objectionTo(contest)}.`);
  contests = mergeResults(
    contests,
    run.filter((contest) => !objectionTo(contest)),
  );
}
const place = ({ suite }) => Object.keys(SUITES).indexOf(suite);
contests.sort((a, b) => place(a) - place(b));
writeResults(published, contests);
// The pages show the file's rounded numbers, so that publishing again changes nothing.
contests = readResults(published);
for (const [page, tablesOf] of Object.entries(PAGES)) {
  const path = benchFile(`../${page}`);
  writeFileSync(path, withGeneratedPart(readFileSync(path, 'utf8'), tablesOf(contests)));
}
