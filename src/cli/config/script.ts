// Runs a config file that is a script.
import { basename } from 'node:path';
import { InputError, type Warn } from '../../base/errors.ts';
import { readGraph } from '../../plugins/modules/graph.ts';
import { runGraph } from '../../plugins/modules/run.ts';
import { isPlainObject } from '../../plugins/values.ts';

/** What a JavaScript or TypeScript config exports. Declarations under `plugin` make the file itself a plug-in. */
export async function runScript(file: string, text: string, warn: Warn): Promise<unknown> {
  const exported = (await runGraph(await readGraph(file, warn, text), file)).exports.default;
  if (exported === undefined)
    throw new InputError('it exports nothing. End it with "export default { ... }".', { file });
  if (!isPlainObject(exported)) return exported;
  const named = (item: unknown) => (isPlainObject(item) ? basename(file) : item);
  const entries = Object.entries(exported).map(([key, value]) =>
    /^plugins?$/.test(key) && value ? [key, [value].flat().map(named)] : [key, value],
  );
  return Object.fromEntries(entries);
}
