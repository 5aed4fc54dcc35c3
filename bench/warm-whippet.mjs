// Answers the requests that warm.mjs describes, with the ranker that `retrieve` uses: warm-whippet.mjs INDEX MODEL
import { createInterface } from 'node:readline';
import { readTopics } from '../src/formats/topics/read.ts';
import { Index } from '../src/index/read/reader.ts';
import { openRanker } from '../src/search/ranker.ts';

const [folder, model] = process.argv.slice(2);
const index = await Index.open(folder);
const ignore = () => {};
for await (const line of createInterface({ input: process.stdin })) {
  const [file, depth] = line.split('\t');
  const topics = await readTopics(file, {}, ignore);
  const ranker = openRanker(index, { model, depth: Number(depth) });
  let results = 0;
  const start = performance.now();
  for (const { text } of topics) results += ranker.rank(text, ignore).documents.length;
  console.log('pass', (performance.now() - start) / topics.length, results);
}
index.close();
