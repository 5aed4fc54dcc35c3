// A contest is one piece of work done by several systems, with targets for whippet's figures.
// bench/README.md lists the fields of each.
import { rmSync } from 'node:fs';
import { faultsOf, judge } from './verdicts.mjs';

/** A job that takes less than this gets every one of its samples, however little patience there is. */
const SHORT_SECONDS = 3;

/** Runs the jobs in turn, round after round, so that a slow spell of the machine falls on all of them alike. */
export async function runContest(contest, { run, repeats, patience = Infinity, log }) {
  const entries = await prepareContest(contest, log);
  for (let round = 0; round < repeats * (contest.rounds ?? 1); round++) {
    for (const entry of entries.filter((each) => round === 0 || wantsSample(each, patience))) {
      await attempt(entry, log, async () => {
        const { job, name, command, samples } = entry;
        if (command) {
          removeOutput(job);
          const { stdout, ...figures } = await (job.sample ?? run)(command);
          samples.push({ ...figures, ...job.read?.(stdout, figures) });
          log(`${[contest.title, contest.shape].filter(Boolean).join(', ')}: ${name} ${describe(samples.at(-1))}`);
        }
        if (round === 0) entry.checked = await job.check?.();
      });
    }
  }
  for (const { job } of entries) {
    removeOutput(job);
    await job.close?.();
  }
  return summarise(contest, entries);
}

/** Does the untimed work of every job, such as building the collections and indexes that it needs. */
export async function prepareContest({ jobs }, log) {
  const entries = jobs.map((job) => ({ job, name: job.name ?? job.system, samples: [], checked: {} }));
  for (const entry of entries) {
    await attempt(entry, log, async () => {
      entry.command = await entry.job.command();
    });
  }
  return entries;
}

function wantsSample({ job, samples }, patience) {
  const spent = samples.reduce((sum, { seconds = 0 }) => sum + seconds, 0);
  return !job.once && spent < Math.max(patience, SHORT_SECONDS * samples.length);
}

function describe(sample) {
  return Object.entries(sample)
    .map(([figure, value]) => `${figure}=${Number(value?.toPrecision(4))}`)
    .join(' ');
}

function removeOutput({ output }) {
  if (output) rmSync(output, { recursive: true, force: true });
}

/** One system's failure spoils its own row and fails the run, but the other figures are still worth having. */
async function attempt(entry, log, step) {
  if (entry.error) return;
  try {
    await step();
  } catch (error) {
    entry.error = error.message;
    log(`${entry.name} failed: ${error.message}`);
  }
}

function summarise(contest, entries) {
  const { title, shape, targets = [], hide = [] } = contest;
  const rows = entries.map(({ job, name, samples, checked, error }) => {
    const keys = Object.keys(samples[0] ?? {}).filter((key) => !hide.includes(key));
    const medians = Object.fromEntries(keys.map((key) => [key, median(samples.map((sample) => sample[key]))]));
    return { name, system: job.system, figures: error ? {} : { ...medians, ...checked }, samples, error };
  });
  const checked = rows.map((row) => ({ ...row, faults: faultsOf(row, rows, contest) }));
  return { title, shape, rows: checked, ratios: targets.map((target) => judge(target, checked)) };
}

function median(values) {
  const sorted = values.filter((value) => value !== undefined).sort((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return sorted.length > 0 ? (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2 : undefined;
}
