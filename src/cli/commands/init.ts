import { join } from 'node:path';
import { STARTER, writeStarter } from '../../operations/run/starter.ts';
import { defineCommand } from '../command.ts';

export const command = defineCommand({
  arguments: { '[dir]': 'where to write it (default: the working folder)' },
  options: {},
  details: `It writes ${STARTER}, a JSON Schema for editors and a copy of the sample collection, and replaces no file.`,
  examples: ['whippet init demo'],
  async run([folder = '.'], _, { say }) {
    writeStarter(folder);
    const file = join(folder, STARTER);
    say(`Wrote ${file} and the sample that it runs on. Run it with: whippet run${folder === '.' ? '' : ` ${file}`}`);
  },
});
