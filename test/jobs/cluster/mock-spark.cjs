// Stands in for spark-submit and our driver. Batches run as the user and group in $MOCK_SPARK_USER, if that is set.
const { spawnSync } = require('node:child_process');
const { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const { script, words, orders } = JSON.parse(readFileSync(process.argv.at(-1), 'utf8'));
const id = process.env.MOCK_SPARK_USER && Number(process.env.MOCK_SPARK_USER);

function runJob({ first, count }) {
  let status = 0;
  for (let batch = first; batch < first + count && status === 0; batch++)
    ({ status } = spawnSync('/bin/sh', ['-c', script, 'whippet', ...words, batch], { uid: id, gid: id, cwd: '/' }));
  writeFileSync(
    join(orders, 'answer'),
    JSON.stringify({ status, cause: `Spark: a batch ended with status ${status}` }),
  );
  renameSync(join(orders, 'answer'), join(orders, `${first}.ended`));
}

setInterval(() => {
  if (!existsSync(orders)) process.exit();
  for (const name of readdirSync(orders).filter((each) => /^\d+\.run$/.test(each))) {
    const order = JSON.parse(readFileSync(join(orders, name), 'utf8'));
    rmSync(join(orders, name));
    runJob(order);
  }
}, 20);
