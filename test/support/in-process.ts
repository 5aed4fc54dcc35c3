import { vi } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { commands } from '../../src/cli/commands.ts';
import { runProgram } from '../../src/cli/program.ts';
import * as terminal from '../../src/cli/terminal.ts';

/** Runs a command in this process, which costs far less than starting one. `error` is the message of an InputError. */
export async function whippetIn(folder, line) {
  const result = { stdout: '', warnings: [], status: [], error: undefined };
  const print = (text) => {
    result.stdout += text;
  };
  const spy = vi.spyOn(terminal, 'openTerminal').mockReturnValue({
    ...terminal.openTerminal(true),
    print,
    show: print,
    say: (message) => result.status.push(message),
    warn: (message) => result.warnings.push(message),
  });
  const before = process.cwd();
  process.chdir(folder);
  try {
    await runProgram(commands, line.split(' '));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    result.error = error.message;
  } finally {
    process.chdir(before);
    spy.mockRestore();
  }
  return result;
}
