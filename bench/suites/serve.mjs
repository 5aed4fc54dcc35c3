// Queries over HTTP on loopback, from 16 clients at k=10, beside Terrier's server. Both get the same requests in Terrier's
// protocol, and the clients share the machine with the server. Each server has one sample, which is long.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { createInterface } from 'node:readline';
import { forTiming, residentMemory } from '../measure.mjs';

const CLIENTS = 16;
/** A phase ends at its count or its time, whichever comes first. */
const PHASES = {
  whippet: { warmUp: { requests: 5000, seconds: 15 }, timed: { requests: 100_000, seconds: 300 } },
  terrier: { warmUp: { requests: 5000, seconds: 15 }, timed: { requests: 100_000, seconds: 60 } },
};
const REQUEST_MS = 60_000;
const FIFTHS = 5;

export function serve(bench, phases = PHASES) {
  const job = (system, words) => ({
    system,
    once: true,
    command: async () => bench.command(system, 'serve', ...words(await bench.index(system))),
    sample: (command) =>
      withServer(command, bench.spawnOptions, (server) => load(server, pathsOf(bench), phases[system])),
  });
  const jobs = [job('whippet', (index) => ['-i', index, '--port', 0]), job('terrier', (index) => [index])];
  const targets = [
    { figure: 'perQuery', against: 'terrier', must: 2 },
    { figure: 'errors', kind: 'limit', must: 0 },
    { figure: 'growth', kind: 'limit', must: 1.1 },
  ];
  return [{ title: `Serving ${CLIENTS} clients, k=10`, jobs, targets }];
}

/** Punctuation is taken out, because it has a meaning in Terrier's query language. */
function pathsOf(bench) {
  const lines = readFileSync(bench.corpus('topics.tsv'), 'utf8').trim().split('\n');
  const queries = lines.map((line) =>
    line
      .split('\t')[1]
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim(),
  );
  return queries.map((query) => `/search/trec?${new URLSearchParams({ query, wmodel: 'BM25', controls: 'end:9' })}`);
}

async function withServer([program, ...words], options, use) {
  const child = spawn(program, words, forTiming(options));
  const ended = once(child, 'close');
  let said = '';
  child.stderr.on('data', (text) => {
    said = (said + text).slice(-1500);
  });
  try {
    const url = await new Promise((resolve, reject) => {
      createInterface({ input: child.stdout }).on('line', (line) => line.startsWith('http://') && resolve(line));
      ended.then(() => reject(new Error(`${[program, ...words].join(' ')} ended early\n${said}`)), reject);
    });
    return await use({ url, pid: child.pid });
  } finally {
    child.kill();
    await ended;
  }
}

async function load({ url, pid }, paths, { warmUp, timed }) {
  const agent = new Agent({ keepAlive: true, maxSockets: CLIENTS });
  let next = 0;
  const send = async (limit, tally) => {
    const [last, deadline] = [next + limit.requests, performance.now() + limit.seconds * 1000];
    const client = async () => {
      while (next < last && performance.now() < deadline) {
        const lines = await linesAt(url + paths[next++ % paths.length], agent);
        tally.requests++;
        if (lines === undefined) tally.errors++;
        else tally.lines += lines;
      }
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
  };
  const [before, tally] = [0, 1].map(() => ({ requests: 0, errors: 0, lines: 0 }));
  await send(warmUp, before);
  const memory = [];
  const start = performance.now();
  while (memory.length < FIFTHS) {
    await send({ requests: timed.requests / FIFTHS, seconds: timed.seconds / FIFTHS }, tally);
    memory.push(residentMemory(pid));
  }
  const perQuery = (performance.now() - start) / tally.requests;
  agent.destroy();
  if (tally.errors > tally.requests / 2) throw new Error(`${tally.errors} of ${tally.requests} requests failed`);
  return {
    perQuery,
    perSecond: 1000 / perQuery,
    requests: tally.requests,
    errors: before.errors + tally.errors,
    growth: memory[0] && memory.at(-1) / memory[0],
    memory: memory[0] && Math.max(...memory),
    results: tally.lines / (tally.requests - tally.errors),
  };
}

/** How many lines the reply has, or undefined if the request failed. */
function linesAt(url, agent) {
  return new Promise((resolve) => {
    const request = get(url, { agent, timeout: REQUEST_MS }, (response) => {
      let lines = 0;
      response.on('data', (chunk) => {
        for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
      });
      response.on('close', () => resolve(response.complete && response.statusCode === 200 ? lines : undefined));
    });
    request.on('timeout', () => request.destroy()).on('error', () => resolve(undefined));
  });
}
