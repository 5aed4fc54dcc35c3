// Answers the requests that warm.mjs describes with a dense search, in CPU time: warm-dense.mjs INDEX
import { createInterface } from 'node:readline';
import { readTopics } from '../src/formats/topics/read.ts';
import { Index } from '../src/index/read/reader.ts';
import { DenseSearcher } from '../src/search/dense/searcher.ts';

const index = await Index.open(process.argv[2]);
const searcher = DenseSearcher.of(index, index.embeddings);
for await (const line of createInterface({ input: process.stdin })) {
  const [file, depth] = line.split('\t');
  const queries = (await readTopics(file, {}, () => {})).map(({ vector }) => Float32Array.from(vector));
  const batches = file.endsWith('batch.jsonl') ? [queries] : queries.map((query) => [query]);
  let results = 0;
  const start = process.cpuUsage();
  for (const batch of batches) for (const { scores } of searcher.search(batch, Number(depth))) results += scores.length;
  const { user, system } = process.cpuUsage(start);
  console.log('pass', (user + system) / 1000 / queries.length, results);
}
index.close();
