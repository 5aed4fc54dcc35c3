import { writeSync } from 'node:fs';
import { execa } from 'execa';
import { onEarlyExit } from '../../src/storage/early-exit.ts';

const child = execa('sleep', ['60']);
onEarlyExit(() => writeSync(1, 'undone'));
process.kill(process.pid, 'SIGTERM');
await child;
