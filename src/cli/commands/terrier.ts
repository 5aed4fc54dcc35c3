// The terrier command hands its words to the Terrier front.
import { runFront } from '../../terrier/front.ts';
import { EXAMPLES, HELP, USAGE } from '../../terrier/usage.ts';
import { defineCommand } from '../command.ts';
import { openTerminal } from '../terminal.ts';

export const command = defineCommand({
  options: {},
  details: USAGE.trimEnd(),
  examples: EXAMPLES,
  async takeOver(words) {
    // Terrier's flags have no --verbose, so every warning is shown.
    const terminal = openTerminal(false, true);
    await runFront(words, {
      ...terminal,
      env: process.env,
      serve: async (options) => (await import('./serve.ts')).serveHttp(options, terminal),
    });
    return 0;
  },
  async run(_, __, terminal) {
    terminal.print(HELP);
  },
});
