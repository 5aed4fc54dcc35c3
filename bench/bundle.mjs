// Makes whippet's source usable by the benchmark, for figures that neither the commands nor the library give.
import { parse } from 'node:path';
import { buildSync } from 'esbuild';
import { benchFile } from './setup.mjs';

/** Bundles a module, named from the root, and returns the bundle's path. It lies where whippet can find its kernels. */
export function bundleSource(entry) {
  const outfile = benchFile(`../dist/fixture-bench/${parse(entry).name}.js`);
  const entryPoints = [benchFile(`../${entry}`)];
  const define = { WHIPPET_BUILD: JSON.stringify({ version: 'bench', code: 'bench' }) };
  buildSync({ entryPoints, outfile, define, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
  return outfile;
}
