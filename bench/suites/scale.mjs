import { readFileSync, writeFileSync } from 'node:fs';
import { BM25_GRID } from '../jobs.mjs';
import { postingsOfTopics } from '../postings.mjs';
import { ensureCorpus } from '../setup.mjs';
import { Variant } from '../variant.mjs';
import { megabytes } from '../workbench.mjs';

const GROWTH = { kind: 'share', of: '10M', against: '1M' };
/** The same relevant entries lie among ten times the splices, so the two sizes' MAPs are held only to a floor. */
const SOUNDNESS = { leastMap: 0.1, tolerance: { map: 1 } };

export function scale(bench) {
  const large = new Variant(bench, () => ensureCorpus(`${bench.folders.corpus}-10m`, 10_000_000));
  const jobs = (job) =>
    Object.entries({ '1M': bench, '10M': large }).map(([name, size]) => ({ system: 'whippet', name, ...job(size) }));
  const byPostings = (title, job) => ({
    title: `10M documents against 1M: ${title}`,
    ...SOUNDNESS,
    jobs: jobs((size) => perPosting(size, job(size))),
    targets: [GROWTH, { ...GROWTH, figure: 'perPosting', must: 1 }],
  });
  return [
    {
      title: '10M documents against 1M: index with --memory 2G',
      ...SOUNDNESS,
      jobs: jobs(indexJob),
      targets: [
        { ...GROWTH, must: 12 },
        { figure: 'memory', kind: 'limit', of: '10M', must: 2 ** 31 / 1e6 },
      ],
    },
    byPostings('250 topics, k=1000', retrieveJob),
    byPostings('100 settings on 250 topics, AP', sweepJob),
    {
      title: '10M documents against 1M: one query in a new process',
      rounds: 5,
      jobs: jobs(queryJob),
      targets: [{ kind: 'limit', of: '10M', must: 0.5 }],
    },
  ];
}

function indexJob(size) {
  const output = size.scratch(`scale-${size instanceof Variant ? 'large' : 'small'}`);
  async function check() {
    await size.index('whippet', output);
    return { size: megabytes(output), ...(await size.indexQuality('whippet', output, 10)) };
  }
  return { output, command: () => [...size.indexCommand('whippet', output), '--memory', '2G'], check };
}

/** Adds the postings of the topics' terms, in millions, and the job's time for each, in nanoseconds. */
function perPosting(size, job) {
  let postings;
  return {
    ...job,
    async command() {
      const index = await size.index('whippet');
      const topics = size.corpus('topics-250.tsv');
      postings = await postingsOfTopics(index, topics);
      return job.command(index, topics);
    },
    read: (stdout, { seconds }) => ({
      postings: postings / 1e6,
      perPosting: (seconds * 1e9) / postings,
      ...job.read?.(stdout),
    }),
  };
}

function retrieveJob(size) {
  const output = size.scratch('scale.run');
  return {
    output,
    command: (index, topics) => size.retrieveCommand('whippet', index, 1000, output, topics),
    check: () => size.quality(output, qrelsOfFirst(size, 250)),
  };
}

function qrelsOfFirst(size, topics) {
  const lines = readFileSync(size.corpus('qrels'), 'utf8').split(/^/m);
  const path = size.scratch(`qrels-${topics}`);
  writeFileSync(path, lines.filter((line) => Number.parseInt(line, 10) <= topics).join(''));
  return path;
}

function sweepJob(size) {
  const search = ['-m', BM25_GRID, '--measure', 'AP', '--folds', 5, '--no-cache', '--json'];
  return {
    command: (index, topics) =>
      size.command('whippet', 'tune', '-i', index, '-t', topics, '--qrels', size.corpus('qrels'), ...search),
    read: (stdout) => ({ map: JSON.parse(stdout).score }),
  };
}

function queryJob(size) {
  async function command() {
    const [, query] = readFileSync(size.corpus('topics.tsv'), 'utf8').match(/\t(.*)/);
    return size.command('whippet', 'retrieve', '-i', await size.index('whippet'), '--query', query, '-k', 1000);
  }
  return { command, read: (stdout) => ({ results: stdout.split('\n').length - 1 }) };
}
