// Starts the commands that the benchmark times, and measures their time and memory.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';

const SAMPLE_MS = 20;
/** Finding children means reading a file for each thread, which would take time from a JVM if done at every sample. */
const SAMPLES_PER_SEARCH = 5;

/** Node reads the certificates that NODE_EXTRA_CA_CERTS names at every start, which can take longer than a short job. */
export function forTiming({ env = process.env, ...options }) {
  return { ...options, env: { ...env, NODE_EXTRA_CA_CERTS: undefined } };
}

/** Runs a command to its end. Gives its stdout, its wall time and, on Linux, the peak memory of all its processes. */
export async function measure([program, ...words], options = {}) {
  const start = performance.now();
  const child = spawn(program, words, { ...forTiming(options), stdio: ['ignore', 'pipe', 'pipe'] });
  const stopWatching = watchMemory(child.pid);
  const ended = once(child, 'close').finally(stopWatching);
  const [[status, signal], stdout, stderr] = await Promise.all([ended, text(child.stdout), text(child.stderr)]);
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) {
    throw new Error(`${[program, ...words].join(' ')} ended with ${signal ?? status}\n${stderr.trim().slice(-1500)}`);
  }
  return { stdout, seconds, memory: stopWatching() };
}

/** The peak in MB is the largest sampled sum of resident sizes, or one process's own high-water mark if that is more. */
function watchMemory(root) {
  let peak = 0;
  let family = [];
  let samples = 0;
  const timer = setInterval(() => {
    if (samples++ % SAMPLES_PER_SEARCH === 0) family = withDescendants(root);
    const statuses = family.map((pid) => whileAlive(() => readFileSync(`/proc/${pid}/status`, 'latin1')) ?? '');
    const sizes = (field) => statuses.map((status) => Number(status.match(field)?.[1] ?? 0) * 1024);
    const resident = sizes(/VmRSS:\s*(\d+)/).reduce((sum, size) => sum + size, 0);
    peak = Math.max(peak, resident, ...sizes(/VmHWM:\s*(\d+)/));
  }, SAMPLE_MS);
  return () => {
    clearInterval(timer);
    return peak > 0 ? peak / 1e6 : undefined;
  };
}

/** The resident memory of a process and its descendants at this moment, in MB. Only Linux reports it. */
export function residentMemory(root) {
  const statuses = withDescendants(root).map((pid) => whileAlive(() => readFileSync(`/proc/${pid}/status`, 'latin1')));
  const bytes = statuses.reduce((sum, status) => sum + Number(status?.match(/VmRSS:\s*(\d+)/)?.[1] ?? 0) * 1024, 0);
  return bytes > 0 ? bytes / 1e6 : undefined;
}

function withDescendants(pid) {
  const children = (whileAlive(() => readdirSync(`/proc/${pid}/task`)) ?? []).flatMap(
    (thread) => whileAlive(() => readFileSync(`/proc/${pid}/task/${thread}/children`, 'latin1').match(/\d+/g)) ?? [],
  );
  return [pid, ...children.flatMap(withDescendants)];
}

/** A process or a thread may end between being listed and being read. */
function whileAlive(read) {
  try {
    return read();
  } catch (error) {
    if (error.code !== 'ENOENT' && error.code !== 'ESRCH') throw error;
  }
}
