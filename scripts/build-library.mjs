// Builds what `import ... from 'whippet-ir'` loads, and its type declarations.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { vendoredPackages } from './bundle-programs.mjs';
import { printOptionTypes } from './option-types.mjs';

/** Node before 20.10 cannot run bin/tsc, which is an ES module with no extension. */
const COMPILER = 'node_modules/typescript/lib/tsc.js';
/** Each declaration comes from its own file alone, which is quick. `npm run typecheck` does the checking. */
const COMPILER_FLAGS = ['--ignoreConfig', '--declaration', '--emitDeclarationOnly', '--noCheck', '--noResolve'];

export async function buildLibrary(folder, define, typesFolder) {
  const common = {
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    plugins: [vendoredPackages],
    define,
    logLevel: 'warning',
  };
  const entryPoints = { library: 'src/library.ts' };
  await Promise.all([
    build({ ...common, entryPoints, chunkNames: 'library-[hash]', outdir: folder, splitting: true }),
    loadOptionSets(folder, common).then((sets) => declareTypes(typesFolder, sets)),
  ]);
}

/** The declarations are TypeScript, so they are bundled first, in a place where they can find their packages. */
async function loadOptionSets(folder, common) {
  const outfile = join(folder, 'option-sets.mjs');
  await build({ ...common, entryPoints: ['src/library/option-sets.ts'], outfile });
  try {
    return await import(pathToFileURL(outfile).href);
  } finally {
    rmSync(outfile);
  }
}

async function declareTypes(folder, optionSets) {
  const all = mkdtempSync(join(tmpdir(), 'whippet-types-'));
  try {
    const sources = ['src/library.ts', ...readdirSync('src/library').map((name) => `src/library/${name}`)];
    const words = [COMPILER, ...COMPILER_FLAGS, '--rootDir', 'src', '--outDir', all, ...sources];
    await promisify(execFile)(process.execPath, words);
    writeFileSync(join(all, 'library/option-sets.d.ts'), printOptionTypes(optionSets));
    rmSync(folder, { recursive: true, force: true });
    copyReached('library', all, folder, new Set());
  } finally {
    rmSync(all, { recursive: true, force: true });
  }
}

/** Only the declarations that the entry point reaches are shipped, and none may reach outside src/library. */
function copyReached(name, from, to, copied) {
  copied.add(name);
  const text = readFileSync(join(from, `${name}.d.ts`), 'utf8').replace(/(from '\.[^']+)\.ts'/g, "$1.js'");
  mkdirSync(dirname(join(to, name)), { recursive: true });
  writeFileSync(join(to, `${name}.d.ts`), text);
  for (const [, path] of text.matchAll(/(?:from |import\()['"]([^'"]+)['"]/g)) {
    if (!path.startsWith('./')) throw new Error(`the public types of src/${name}.ts leak ${path}`);
    const next = join(dirname(name), path.replace(/\.js$/, ''));
    if (!copied.has(next)) copyReached(next, from, to, copied);
  }
}
