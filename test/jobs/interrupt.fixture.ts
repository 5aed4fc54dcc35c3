// Writes a temporary file, says so, and computes for ever. With "handled" it has a listener of its own, and ends.
import { writeFileSync, writeSync } from 'node:fs';
import { interruptibly } from '../../src/jobs/interrupt.ts';
import { removeOnEarlyExit } from '../../src/storage/early-exit.ts';

const [file, mode] = process.argv.slice(2);
removeOnEarlyExit(file);
writeFileSync(file, 'half');
if (mode === 'handled') process.on('SIGINT', () => process.exit(7));
void interruptibly(async () => {
  if (mode === 'after an await') await Promise.resolve();
  writeSync(1, 'computing\n');
  if (mode === 'handled') setInterval(() => {}, 1000);
  else for (;;);
});
