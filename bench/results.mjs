// Files of results: a JSON list of contests, each with its samples, date, commit and machine.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { benchFile } from './setup.mjs';

/** The greatest share of the machine's processor time that other programs may take while a contest runs. */
const MOST_LOAD = 0.1;

export function readResults(file) {
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : [];
}

/** Each contest takes one line, so that a partial run changes only its own lines. */
export function writeResults(file, contests) {
  const shortened = (_, value) => (typeof value === 'number' && value % 1 ? Number(value.toPrecision(5)) : value);
  writeFileSync(`${file}.partial`, `[\n${contests.map((each) => JSON.stringify(each, shortened)).join(',\n')}\n]\n`);
  renameSync(`${file}.partial`, file);
}

export function isSameContest(a, b) {
  return a.title === b.title && a.shape === b.shape;
}

/** A newer result takes the place of the older one of its contest. */
export function mergeResults(older, newer) {
  const kept = older.map((contest) => newer.find((each) => isSameContest(each, contest)) ?? contest);
  return [...kept, ...newer.filter((contest) => !kept.includes(contest))];
}

/** Why a contest's figures must not be published, if there is a reason. */
export function objectionTo({ rows, load }) {
  const faulty = rows.find(({ faults }) => faults.length > 0);
  if (faulty) return `${faulty.name}: ${faulty.faults.join('; ')}`;
  if (load > MOST_LOAD) return `other programs took ${Math.round(100 * load)}% of the machine`;
}

export function describeRun() {
  const gigabytes = Math.round(totalmem() / 2 ** 30);
  const processors = `${availableParallelism()} cores of ${cpus()[0].model}`;
  return {
    date: new Date().toISOString().slice(0, 10),
    commit: existsSync(benchFile('../.git')) ? currentCommit() : 'unknown',
    machine: `${processors}, ${gigabytes} GB, ${type()}, Node ${process.versions.node}`,
  };
}

function currentCommit() {
  return execFileSync('git', ['rev-parse', '--short', 'HEAD'], { cwd: benchFile('..'), encoding: 'utf8' }).trim();
}
