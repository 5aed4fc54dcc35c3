// Writes a command's results to stdout, and its status, progress and warnings to stderr.
import { fstatSync, writeFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import { counted, printableLines } from '../base/phrases.ts';
import { WarningFilter } from '../base/warnings.ts';
import type { Terminal } from './command.ts';
import { progressBar } from './progress.ts';

/** `close` says how many warnings were left out. */
export function openTerminal(quiet: boolean, verbose = false): Terminal & { close(): void } {
  const filter = new WarningFilter(verbose);
  return {
    quiet,
    begin: (label) =>
      !quiet && isatty(2) && process.env.TERM !== 'dumb' ? progressBar(label) : { update() {}, end() {} },
    print,
    show: (text, stream) => (stream === 'stderr' ? writeMessage(text) : print(printableLines(text))),
    say: (message) => void (quiet || writeMessage(`${message}\n`)),
    warn(message) {
      const shown = filter.admit(message);
      if (shown !== undefined) writeMessage(`whippet: warning: ${shown}\n`);
    },
    close() {
      if (filter.hidden > 0 && !quiet) writeMessage(`--verbose shows ${counted(filter.hidden, 'more note')}.\n`);
    },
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
