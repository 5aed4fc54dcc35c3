import { Batch } from './jobs/cluster/batch.ts';
import { sessionPaths } from './jobs/cluster/protocol.ts';

// What a cluster runs on a node. Its stderr goes to the batch's log.
const [root, worker, name] = process.argv.slice(2);
// Spark does not stop what a lost task has started. Its driver holds our stdin open instead.
if (process.env.WHIPPET_WATCH_STDIN) process.stdin.on('end', () => process.exit(1)).resume();
new Batch(sessionPaths(root), name, worker, console.error).run().then(
  () => process.exit(),
  (error) => {
    console.error(String(error));
    process.exit(1);
  },
);
