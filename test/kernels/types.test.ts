import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { findKernels } from '../../scripts/kernel-sources.mjs';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();

const ASSEMBLY = `
export { allocate } from '../../shared/assembly/heap';
declare function report(total: i64): f64;
export function add(a: u32, exact: bool): f64 {
  return report(a);
}`;

const HOST = [
  "import { Kernel } from '../kernel.ts';",
  "import type { KernelInterface } from './interface.ts';",
  'const Demo = Kernel<KernelInterface>;',
  "const { exports } = new Demo('demo', { kernel: { report: (total) => Number(total + 1n) } });",
  'exports.add(exports.allocate(8), true).toFixed();',
];

const MISTAKES = [
  'exports.subtract(1, true);',
  'exports.add(1);',
  'exports.add(1, true, 2);',
  'exports.add(true, 1);',
  "new Demo('demo', {});",
  "new Demo('demo', { kernel: { reports: () => 0 } });",
  "new Demo('demo', { kernel: { report: (total: number) => total } });",
  "new Demo('demo', { kernel: { report: () => {} } });",
  "new Demo('other', { kernel: { report: () => 0 } });",
];

test("a new folder is a kernel, and the type check finds each mistake in its host's calls and imports", () => {
  const needed = ['package.json', 'tsconfig.json', 'src/base/installation.ts', 'src/kernels/kernel.ts'];
  for (const path of [...needed, 'src/kernels/shared', 'scripts/kernel-sources.mjs', 'scripts/kernel-types.mjs'])
    cpSync(path, scratch.path(path), { recursive: true });
  symlinkSync(resolve('node_modules'), scratch.path('node_modules'), 'junction');
  scratch.write('src/kernels/demo/assembly/kernel.ts', ASSEMBLY);
  scratch.write('src/kernels/demo/interface.ts', 'This is out of date, and must be replaced.');
  scratch.write('src/kernels/demo/host.ts', [...HOST, ...MISTAKES].join('\n'));

  const { status, stdout } = spawnSync('npm run typecheck', { cwd: scratch.root, shell: true, encoding: 'utf8' });
  const places = Array.from(stdout.matchAll(/^(\S+)\((\d+),\d+\): error/gm), ([, file, line]) => `${file}:${line}`);
  expect(places).toEqual(MISTAKES.map((_, i) => `src/kernels/demo/host.ts:${HOST.length + i + 1}`));
  expect(status).not.toBe(0);
});

test.each(findKernels())('the interface of $name agrees with the compiled module', ({ name, folder }) => {
  const module = new WebAssembly.Module(readFileSync(`dist/kernels/${name}.wasm`));
  const imports = {};
  for (const each of WebAssembly.Module.imports(module))
    imports[each.module] = { ...imports[each.module], [each.name]: () => 0 };
  const { memory, ...exports } = new WebAssembly.Instance(module, imports).exports;
  expect(memory).toBeInstanceOf(WebAssembly.Memory);

  const [exportTypes, importTypes] = readFileSync(`${folder}/interface.ts`, 'utf8').split('  imports: ');
  const declared = Array.from(exportTypes.matchAll(/^ {4}(\w+): (?:\(([^)]*)\)|WebAssembly)/gm), ([, key, list]) => [
    key,
    list === undefined ? undefined : list.split(':').length - 1,
  ]);
  expect(declared.sort()).toEqual(Array.from(Object.entries(exports), ([key, value]) => [key, value.length]).sort());
  for (const each of WebAssembly.Module.imports(module))
    if (each.module !== 'heap') expect(importTypes).toMatch(new RegExp(`${each.module}'?: {[^}]* ${each.name}: `));
});
