// Measures the latency of warm queries in the same way for every system.
//
// Each system is one process that stays alive for the whole contest. For each line "TOPICS_FILE <tab> K" on its stdin
// it takes every topic from its text to its ranking, on one thread, and prints "pass MILLISECONDS_PER_TOPIC RESULTS".
// The systems take turns, one sample each, while the others wait.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { bundleSource } from './bundle.mjs';
import { forTiming } from './measure.mjs';

const TOPICS = 500;
/** Untimed passes go on for at least this long, so that the JVM and V8 have compiled what they will. */
const WARM_UP_MS = 3000;

/**
 * A job whose sample is one pass for each of `cases`, which maps the name of a figure to a file of the collection's
 * topics and a depth. `start` gives the words that start the system's process.
 */
export function warmJob(bench, { system, name = system }, cases, start) {
  let server;
  async function passes() {
    const figures = { results: 0 };
    for (const [figure, [topics, k]] of Object.entries(cases)) {
      const [latency, results] = await server.ask(`${firstTopics(bench, topics, TOPICS)}\t${k}`);
      figures[figure] = latency;
      figures.results += results;
    }
    return { ...figures, results: Number.isNaN(figures.results) ? undefined : figures.results };
  }
  async function sample(command) {
    if (!server) {
      server = startServer(command, bench.spawnOptions);
      await passes();
      for (let spent = 0; spent < WARM_UP_MS; ) spent += await millisecondsOf(passes);
    }
    return passes();
  }
  return { system, name, command: start, sample, close: () => server?.close() };
}

export function whippetServer(bench, index, model) {
  return bench.command('node', bundleSource('bench/warm-whippet.mjs'), index, model);
}

/** A file with the first lines of one of the collection's files of topics. */
export function firstTopics(bench, name, count) {
  const path = bench.scratch(`first-${count}-${name}`);
  writeFileSync(path, readFileSync(bench.corpus(name), 'utf8').split(/^/m).slice(0, count).join(''));
  return path;
}

async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function startServer([program, ...words], options) {
  const child = spawn(program, words, forTiming(options));
  const ended = Promise.allSettled([once(child, 'close'), text(child.stderr)]);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  // If the process has ended, `ask` reports that with its stderr.
  child.stdin.on('error', () => {});
  return {
    async ask(request) {
      child.stdin.write(`${request}\n`);
      for (let line = await lines.next(); !line.done; line = await lines.next())
        if (line.value.startsWith('pass ')) return line.value.split(' ').slice(1).map(Number);
      const [{ reason = '' }, { value = '' }] = await ended;
      throw new Error(`${[program, ...words].join(' ')} ended early\n${reason}${value.trim().slice(-1500)}`);
    },
    close() {
      child.stdin.end();
      return ended;
    },
  };
}
