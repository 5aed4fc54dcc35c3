import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { expect, test } from 'vitest';
import { firstReleaseHash } from '../../src/plugins/modules/first-hash.ts';
import { readGraph } from '../../src/plugins/modules/graph.ts';
import { runGraph } from '../../src/plugins/modules/run.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
let serial = 0;

/** Writes files into a new folder, and reads the graph of the first. */
async function graphOf(files) {
  const folder = serial++;
  const [entry] = Object.entries(files).map(([name, text]) => scratch.write(`${folder}/${name}`, text));
  return readGraph(entry, () => {});
}

const run = async (files) => (await runGraph(await graphOf(files), Object.keys(files)[0])).exports.default;

test.each([
  ['an ES module', { 'a.js': 'export default await 7' }],
  [
    'CommonJS',
    { 'a.js': "module.exports = require('./b') + require('node:os').EOL.length", 'b.js': 'module.exports = 6' },
  ],
  ['UTF-16 with CRLF', { 'a.ts': Buffer.from('\ufeffconst n: number = 7;\r\nexport default n;\r\n', 'utf16le') }],
  [
    'TypeScript that imports TypeScript and JSON',
    {
      'a.ts': `import type { X } from 'absent'; import { b } from './b.ts'; import c from './lib/c.js';
        import d from './d.json' with { type: 'json' }; export default (b + c + d.n) as X`,
      'b.ts': 'enum E { One = 1 }\nexport const b: number = await Promise.resolve(E.One)',
      'lib/c.ts': "import { b } from '../b'; export default 2 * b",
      'd.json': '{ "n": 4 }',
    },
  ],
  [
    'a circle, and a dynamic import',
    {
      'a.mjs': "export const n = 7; export default (await import('./b.mjs')).get()",
      'b.mjs': "import { n } from './a.mjs'; export const get = () => n",
    },
  ],
  [
    'import.meta',
    {
      'a.mjs': "import fs from 'node:fs'; export default +fs.readFileSync(new URL('n.txt', import.meta.url))",
      'n.txt': '7',
    },
  ],
  [
    'packages of both kinds',
    {
      'a.ts':
        "import four, { one } from 'esm'; import two, { zero } from 'cjs'; export default four + one + two() + zero",
      'node_modules/esm/package.json': '{ "type": "module", "exports": { ".": { "import": "./m.js" } } }',
      'node_modules/esm/m.js': 'export const one = 1; export default 4',
      'node_modules/cjs/package.json': '{}',
      'node_modules/cjs/index.js': 'module.exports = Object.assign(() => 2, { zero: 0 })',
    },
  ],
  [
    'live bindings, of a file and of a package',
    {
      'a.js': "import { x, set } from './b.js'; import * as p from 'p'; set(3); p.set(4); export default x + p.x",
      'b.js': 'export let x = 0; export function set(to) { x = to }',
      'node_modules/p/package.json': '{ "type": "module", "exports": "./m.js" }',
      'node_modules/p/m.js': 'export let x = 0; export function set(to) { x = to }',
    },
  ],
  [
    'no file that a comment, a string or a branch not taken names',
    {
      'a.cjs': `// require('./old.cjs')
        const text = "require('./old.cjs')"; if (!text) require('./old.cjs'), require('./broken.cjs');
        module.exports = globalThis.oldFileRan ?? 7`,
      'old.cjs': 'globalThis.oldFileRan = 1',
      'broken.cjs': 'require(',
    },
  ],
  [
    'import() in CommonJS, which is not strict',
    {
      'a.mjs': "import b from './b.cjs'; export default await b",
      'b.cjs': "with ({ n: 010 }) module.exports = import('./c.mjs').then((c) => n - c.default)",
      'c.mjs': 'export default 1',
    },
  ],
  [
    'the imports of a package.json, by their conditions',
    {
      'a.js': "import n from '#n'; import m from '#lib/m'; export default n + m + require('#n')",
      'package.json': '{ "imports": { "#n": { "import": "./n.mjs", "require": "./n.cjs" }, "#lib/*": "./lib/*.ts" } }',
      'n.mjs': 'export default 1',
      'n.cjs': 'module.exports = 2',
      'lib/m.ts': 'export default 4 as number',
    },
  ],
  [
    'two imports at once that share a module which waits',
    {
      'a.mjs':
        "const [b, c] = await Promise.all(['b', 'c'].map((n) => import('./' + n + '.mjs'))); export default b.n + c.n",
      'b.mjs': "import { d } from './d.mjs'; export const n = d",
      'c.mjs': "import { d } from './d.mjs'; export const n = d + 1",
      'd.mjs': 'export const d = await new Promise((resolve) => setTimeout(resolve, 1, 3))',
    },
  ],
  [
    'CommonJS that requires TypeScript, and a require of its own',
    {
      'a.cjs': "module.exports = require('./b.ts').n",
      'b.ts': `import { createRequire } from 'node:module'; import c from './c.cjs';
        const require = createRequire(import.meta.url); export const n: number = c + require('./d.json')`,
      'c.cjs': 'module.exports = 3',
      'd.json': '4',
    },
  ],
  [
    'a script beside a malformed package.json',
    { 'a.ts': "export { default } from './b'", 'b.js': 'export default 7', 'package.json': '{' },
  ],
])('runs %s', async (_, files) => {
  expect(await run(files)).toBe(7);
});

test.each([
  [{ 'a.js': '\nexport default { a: }' }, /a\.js:2: Unexpected token/],
  [{ 'a.cjs': '\n\nmodule.exports = { a: }' }, /a\.cjs:3: Unexpected token/],
  [{ 'a.ts': "import './b.ts'", 'b.ts': '\nconst a: = 1' }, /b\.ts:2: Unexpected token/],
  [{ 'a.ts': "\nimport './gone.ts'" }, /^a\.ts:2: cannot find \.\/gone\.ts$/],
  [{ 'a.ts': "import 'gone'" }, /^a\.ts.*Cannot find module 'gone'$/],
  [{ 'a.ts': "import './b.ts'", 'b.ts': "\nthrow new Error('no\\nmore')" }, /^a\.ts: no \(at .*b\.ts:2\)$/],
])('names the place of a fault in %j', async (files, message) => {
  await expect(run(files)).rejects.toThrow(message);
});

test('the hash follows imported files, and not the folder or line ends', async () => {
  const hash = async (text) =>
    (await runGraph(await graphOf({ 'a.ts': "export * from './b'", 'b.ts': text }), 'a')).hash;
  expect(await hash('export const b = 1\n')).toBe(await hash('export const b = 1\r\n'));
  expect(await hash('export const b = 1\n')).not.toBe(await hash('export const b = 2\n'));
});

test('all that a script imported can be run where its files are absent', async () => {
  const files = {
    'a.js':
      "import b from '#b'; const c = await import('./' + 'c.js'); export default () => b + c.n + require('./d.json')",
    'package.json': '{ "imports": { "#b": "./b.js" } }',
    'b.js': 'export default 1',
    'c.js': 'export const n = 2',
    'd.json': '4',
  };
  const { graph, hash } = await runGraph(await graphOf(files), 'a.js');
  rmSync(dirname(graph.entry.path), { recursive: true });
  const there = await runGraph(deserialize(serialize(graph)), 'a.js');
  expect([there.exports.default(), there.hash]).toEqual([7, hash]);
});

test('the hash that whippet 0.1.0 gave a plug-in can still be worked out', async () => {
  const graph = await graphOf({
    'p.ts': `// require('./old.cjs')
import n from './n.ts'; import m from '#m';
export const termFilters = [{ name: 'Cut', prepare: () => (t: string) => t.slice(0, n + m) }];\n`,
    'n.ts': 'export default 2\n',
    'old.cjs': 'module.exports = 1\n',
    'm.cjs': 'module.exports = 1\n',
    'package.json': '{ "imports": { "#m": "./m.cjs" } }',
  });
  expect(firstReleaseHash(graph)).toBe('89f7687ddcfc632ceb76e70d617c97b4');
});
