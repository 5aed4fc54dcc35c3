// Builds what `import ... from 'whippet-ir'` loads, and its type declarations.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { vendoredPackages } from './bundle-programs.mjs';

/** Node before 20.10 cannot run bin/tsc, which is an ES module with no extension. */
const COMPILER = 'node_modules/typescript/lib/tsc.js';
/** Each declaration comes from its own file alone, which is quick. `npm run typecheck` does the checking. */
const COMPILER_FLAGS = ['--ignoreConfig', '--declaration', '--emitDeclarationOnly', '--noCheck', '--noResolve'];

export async function buildLibrary(folder, define, typesFolder) {
  const bundled = build({
    entryPoints: { library: 'src/library.ts' },
    chunkNames: 'library-[hash]',
    outdir: folder,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    plugins: [vendoredPackages],
    define,
    logLevel: 'warning',
  });
  await Promise.all([bundled, declareTypes(typesFolder)]);
}

async function declareTypes(folder) {
  const all = mkdtempSync(join(tmpdir(), 'whippet-types-'));
  try {
    const sources = ['src/library.ts', ...readdirSync('src/library').map((name) => `src/library/${name}`)];
    const words = [COMPILER, ...COMPILER_FLAGS, '--rootDir', 'src', '--outDir', all, ...sources];
    await promisify(execFile)(process.execPath, words);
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
