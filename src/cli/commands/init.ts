// The init command writes a starter experiment and says how to run it.
import { initOperation, STARTER } from '../../operations/init.ts';
import { defineCommand } from '../command.ts';

export const command = defineCommand({
  arguments: { '[dir]': 'where to write it (default: the working folder)' },
  options: initOperation.options,
  details: `It writes ${STARTER}, a JSON Schema for editors and a copy of the sample collection, and replaces no file.`,
  examples: ['whippet init demo'],
  async run([folder = '.'], _, terminal) {
    const file = await initOperation.run({ folder }, terminal);
    terminal.say(
      `Wrote ${file} and the sample that it runs on. Run it with: whippet run${folder === '.' ? '' : ` ${file}`}`,
    );
  },
});
