// The package's exports, the results of its functions, and its types.
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { releasedLearner } from '../allowed-changes.mjs';
import { mapValues } from '../compare.mjs';

export function library(workspace) {
  const learner = releasedLearner(workspace, 'LambdaMART', 'trees=10,leaves=4');
  const { runs, ...values } = workspace.program('library.mjs', { learner });
  const { bin } = JSON.parse(workspace.read('node_modules/whippet-ir/package.json'));
  return { ...values, runs: mapValues(runs, (run) => workspace.digest(run)), programs: mapValues(bin, () => true) };
}

/** Type-checks the release's consumer.mts, a program that uses every type and option that the release exported. */
export function types(workspace) {
  cpSync(join(workspace.release, 'consumer.mts'), workspace.path('consumer.mts'));
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'NodeNext',
    target: 'ES2022',
    lib: ['ES2022'],
    types: [],
  };
  workspace.write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['consumer.mts'] }));
  const compiler = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'lib/tsc.js');
  const { status, stdout, stderr } = workspace.spawn(process.execPath, [compiler]);
  if (status !== 0) throw new Error(`consumer.mts does not type-check in ${workspace.folder}:\n${stdout}${stderr}`);
  return { status };
}
