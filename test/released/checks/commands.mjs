// The commands, their flags and their exit statuses. Help is read without relying on its wording, order or headings.
import { closeSync, openSync } from 'node:fs';
import { mapValues, setOf } from '../compare.mjs';

const COMMAND = /^ +([a-z][a-z-]*)(?: [<[]\S+)* {2,}\S/gm;
// The help of terrier is free text, so its flags are checked by using them, in terrier.mjs.
const WITHOUT_FLAG_LIST = ['help', 'terrier'];
const FLAG = /^ {1,8}(?:(-\w), )?(--[\w-]+)( [<[]\S+)?(.*(?:\n {9,}\S.*)*)/gm;

/** A release's choices and default are recorded only where its help gives them as literal values. */
function recordedValues(description) {
  const choices = /: ((?:[\w-]+, )+[\w-]+)(?: \(default: [^)]*\))?$/.exec(description)?.[1].split(', ');
  return { choices: choices && setOf(choices), default: /default: ([^\s,;)]+)\)/.exec(description)?.[1] };
}

/** A later build may list the choices in any way. */
const offeredValues = (description) => ({
  choices: setOf(description.match(/[\w-]+/g) ?? []),
  default: /default: "?([^\s,;)"]+)/.exec(description)?.[1],
});

export function flagsIn(help, readValues = recordedValues) {
  const flags = [...help.matchAll(FLAG)].map(([, short, long, value, description]) => [
    long,
    { short, takesValue: Boolean(value), ...readValues(description.replace(/\s+/g, ' ').trim()) },
  ]);
  return Object.fromEntries(flags);
}

export const commandsIn = (help) =>
  [...help.matchAll(COMMAND)].map(([, name]) => name).filter((name) => !WITHOUT_FLAG_LIST.includes(name));

export function commands(workspace, released) {
  const overview = workspace.whippet('help');
  const readValues = released ? offeredValues : recordedValues;
  const offered = released?.commands ?? setOf(commandsIn(overview));
  return {
    flags: flagsIn(overview, readValues),
    commands: mapValues(offered, (_, name) => flagsIn(workspace.whippet(`${name} --help`), readValues)),
    printsVersion: /^\d+\.\d+\.\d+/.test(workspace.whippet('--version')),
    completion: ['bash', 'zsh'].map((shell) => workspace.whippet(`completion ${shell}`).includes('ltr-train')),
  };
}

export function statuses(workspace) {
  workspace.write('one.run', '1 Q0 VG-015 1 2.5 one\n');
  workspace.write('broken.run', '1 Q0 VG-015\n');
  const status = (line, options) => workspace.attempt(line, options).status;
  const readOnly = openSync(workspace.path('qrels'), 'r');
  const unwritableOutput = status('eval qrels one.run', { stdio: ['ignore', readOnly, 'pipe'] });
  closeSync(readOnly);
  return {
    failedCheck: status("check qrels one.run --expect 'AP>=0.9'"),
    invalidRun: status("check qrels broken.run --expect 'AP>=0'"),
    unknownCommand: status('no-such-command'),
    unknownFlag: status('eval qrels one.run --no-such-flag'),
    unknownMeasure: status('eval qrels one.run -m NoSuchMeasure'),
    missingIndex: status('retrieve -i nowhere --query otter'),
    unwritableOutput,
  };
}
