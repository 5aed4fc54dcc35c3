import { setTimeout } from 'node:timers/promises';
import { openTerminal } from '../../src/cli/terminal.ts';
import { withRunner } from '../../src/operations/options/runner.ts';

const terminal = openTerminal(process.argv.includes('--quiet'));
const wait = { name: 'wait', run: (milliseconds) => setTimeout(milliseconds, milliseconds) };

await withRunner({ jobs: 1, executor: 'local' }, terminal, async (runner) => {
  for await (const waited of runner.map(wait, { label: 'waiting', inputs: [420, 110], seconds: 1 })) {
    if (waited === 420) terminal.warn('midway');
  }
});
