import { setTimeout } from 'node:timers/promises';
import { describeFailure } from '../../src/cli/failure.ts';
import { writeOutput } from '../../src/storage/output.ts';

const [path, manner] = process.argv.slice(2);

async function* chunks() {
  for (let i = 0; manner !== 'short' || i < 3; i++) {
    yield manner === 'short' ? `${i}\n` : 'line\n'.repeat(100_000);
    if (manner !== 'stall') continue;
    console.error('writing');
    await setTimeout(60_000);
  }
}

await writeOutput(path, chunks()).catch((error) => {
  const { status, message = '' } = describeFailure(error);
  process.stderr.write(message);
  process.exitCode = status;
});
