// The commands and their flags, read from --help without relying on its wording, order or headings.
import { setOf } from '../compare.mjs';

const FLAG = /^ {1,8}(?:(-\w), )?(--[\w-]+)( [<[]\S+)?(.*(?:\n {9,}\S.*)*)/gm;

function flagsIn(help) {
  const flags = [...help.matchAll(FLAG)].map(([, short, long, value]) => [long, { short, takesValue: Boolean(value) }]);
  return Object.fromEntries(flags);
}

export function commands(workspace) {
  const overview = workspace.whippet('--help');
  const names = [...overview.matchAll(/^ +([a-z][a-z-]*)(?: [<[]\S+)* {2,}\S/gm)].map(([, name]) => name);
  const flags = names
    .filter((name) => name !== 'help')
    .map((name) => [name, flagsIn(workspace.whippet(`help ${name}`))]);
  return { names: setOf(names), whippet: flagsIn(overview), ...Object.fromEntries(flags) };
}
