// Starts the real server for a test, on a free loopback port.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { fileURLToPath } from 'node:url';
import { WHIPPET } from './whippet.ts';

export const sample = (file) => fileURLToPath(new URL(`../../share/sample/${file}`, import.meta.url));

/** Resolves when the program has printed its URL. `stop` sends SIGTERM, and resolves to the exit status. */
export async function startProgram(program, words, options = {}) {
  const child = spawn(program, words, options);
  const server = { child, stderr: '', url: '' };
  child.stderr.on('data', (text) => {
    server.stderr += text;
  });
  const ended = once(child, 'close').then(([status]) => status);
  server.url = await new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => /^http:\S+$/m.test(text) && resolve(/^http:\S+$/m.exec(text)[0]));
    ended.then((status) => reject(new Error(`the server exited ${status}: ${server.stderr}`)));
  });
  return Object.assign(server, {
    stop() {
      child.kill('SIGTERM');
      return ended;
    },
    /** Uses node:http, because fetch does not let a test set the Host header. An object as `body` is sent as JSON. */
    ask: (path, { body, headers, method = body ? 'POST' : 'GET' } = {}) =>
      new Promise((resolve, reject) => {
        const own = { ...(body && { 'Content-Type': 'application/json' }), ...headers };
        const sent = request(server.url + path, { method, headers: own, agent: false }, async (response) => {
          const text = Buffer.concat(await response.toArray()).toString();
          const json = response.headers['content-type'] === 'application/json' ? JSON.parse(text) : undefined;
          resolve({ status: response.statusCode, headers: response.headers, text, json });
        });
        sent.on('error', reject).end(typeof body === 'object' ? JSON.stringify(body) : body);
      }),
  });
}

export const serve = (words, options) => startProgram(WHIPPET, ['serve', '--port', '0', ...words], options);
