// Writes a command's results to stdout, and its status, progress and warnings to stderr.
import { fstatSync, writeFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import { printableLines } from '../base/phrases.ts';
import type { Terminal } from './command.ts';
import { progressBar } from './progress.ts';

export function openTerminal(quiet: boolean): Terminal {
  return {
    quiet,
    begin: (label) =>
      !quiet && isatty(2) && process.env.TERM !== 'dumb' ? progressBar(label) : { update() {}, end() {} },
    print,
    show: (text, stream) => (stream === 'stderr' ? writeMessage(text) : print(printableLines(text))),
    say: (message) => void (quiet || writeMessage(`${message}\n`)),
    warn: (message) => writeMessage(`whippet: warning: ${message}\n`),
  };
}

/** Every message goes to stderr through here, so that no id or file name in it can send control codes to the terminal. */
export function writeMessage(text: string): void {
  process.stderr.write(printableLines(text));
}

function print(text: string): void {
  // Node's own stream overlooks a short write to a file, which is how a full disk first shows.
  if (fstatSync(1).isFile()) writeFileSync(1, text);
  else process.stdout.write(text);
}
