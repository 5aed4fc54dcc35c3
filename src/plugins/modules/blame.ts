// Turns what a user's script throws into one message.
import { pathToFileURL } from 'node:url';
import { InputError } from '../../base/errors.ts';

/** One line that names the script, and the line of its own or an imported file at which it threw. */
export function blameScript(thrown: unknown, file: string, paths: readonly string[], lead = ''): InputError {
  const { message, stack = '' } = thrown instanceof Error ? thrown : { message: String(thrown) };
  const cause = lead + message.split('\n')[0];
  for (const frame of stack.split('\n')) {
    for (const path of paths) {
      const [, after] =
        [path, pathToFileURL(path).href].map((name) => frame.split(`${name}:`)).find((parts) => parts[1]) ?? [];
      const line = Number.parseInt(after ?? '', 10);
      if (!line) continue;
      return path === paths[0]
        ? new InputError(cause, { file, line })
        : new InputError(`${cause} (at ${path}:${line})`, { file });
    }
  }
  return new InputError(cause, { file });
}
