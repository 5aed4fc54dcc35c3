// Compiles the kernels to dist/kernels and bundles the entry points to dist/js.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildLibrary } from './build-library.mjs';
import { bundlePrograms } from './bundle-programs.mjs';
import { bundleReport } from './bundle-report.mjs';
import { copySnowball } from './copy-snowball.mjs';

const ASSEMBLY = 'src/kernels/assembly';
const COMPILER = 'node_modules/assemblyscript/package.json';
const COMPILER_FLAGS = [
  '-O3',
  '--runtime',
  'stub',
  '--enable',
  'simd',
  '--noAssert',
  ...(process.env.WHIPPET_PROFILE ? ['--debug'] : []),
  '--maximumMemory',
  '32768',
  '--use',
  'abort=',
];
// AS201 warns of code that would need casts in a 64-bit memory, which the kernels never have.
COMPILER_FLAGS.push('--disableWarning', '201');

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
await buildKernels();
await bundle();
await bundleReport('dist/report');
copySnowball('dist/snowball');

/** Each NAME.kernel.ts becomes NAME.wasm. The compiler is slow, so a kernel whose sources are unchanged is kept. */
async function buildKernels() {
  mkdirSync('dist/kernels', { recursive: true });
  const files = readdirSync(ASSEMBLY).filter((name) => name.endsWith('.kernel.ts'));
  for (const built of readdirSync('dist/kernels')) {
    if (!files.includes(built.replace(/\.wasm.*/, '.kernel.ts'))) rmSync(join('dist/kernels', built));
  }
  for (const file of files) {
    const source = join(ASSEMBLY, file);
    const target = join('dist/kernels', `${basename(file, '.kernel.ts')}.wasm`);
    const stamp = digest([...importedFiles(source), COMPILER], `${COMPILER_FLAGS}${keepExportsWhole}`);
    if (existsSync(`${target}.stamp`) && readFileSync(`${target}.stamp`, 'utf8') === stamp) continue;
    rmSync(`${target}.stamp`, { force: true });
    const { default: asc } = await import('assemblyscript/asc');
    const { error } = await asc.main([source, '-o', target, ...COMPILER_FLAGS], {
      stderr: process.stderr,
      transforms: [{ afterCompile: keepExportsWhole }],
    });
    if (error) process.exit(1);
    writeFileSync(`${target}.stamp`, stamp);
  }
}

/**
 * The optimiser inlines any function that has one caller, and V8 then spills the registers of a tight loop that it
 * finds inside a large function. So what a kernel exports is never inlined, and a kernel exports its hottest loops.
 */
async function keepExportsWhole(module) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  for (let i = 0; i < module.getNumExports(); i++) {
    const { kind, value } = binaryen.getExportInfo(module.getExportByIndex(i));
    if (kind !== binaryen.ExternalFunction) continue;
    binaryen.setPassArgument('no-inline', value);
    module.runPasses(['no-inline']);
  }
}

async function bundle() {
  const sources = readdirSync('src', { recursive: true })
    .filter((name) => /\.\w+$/.test(name))
    .map((name) => name.replaceAll(sep, '/'));
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const code = digest(['package.json', ...sources.sort().map((name) => join('src', name))], '');
  rmSync('dist/js', { recursive: true, force: true });
  mkdirSync('dist/js');
  const define = { WHIPPET_BUILD: JSON.stringify({ version, code }) };
  await Promise.all([bundlePrograms('dist/js', define), buildLibrary('dist/js', define, 'dist/types')]);
}

function importedFiles(file, found = new Set()) {
  if (found.has(file)) return found;
  found.add(file);
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/from '(\.[^']+)'/g)) {
    importedFiles(join(dirname(file), `${path}.ts`), found);
  }
  return found;
}

function digest(files, salt) {
  const hash = createHash('sha256').update(salt);
  for (const file of files) hash.update(readFileSync(file));
  return hash.digest('hex').slice(0, 16);
}
