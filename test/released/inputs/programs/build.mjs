// Builds an index with each set of options that it is given, and searches it.
import { createIndex } from 'whippet-ir';
import { argument, print, runText } from './exchange.mjs';

const topics = [{ id: '1', text: 'otter holts in the river, spring tides and a café' }];
const results = {};
for (const [number, [name, { corpus, ...options }]] of Object.entries(argument).entries()) {
  const index = await createIndex(`built-${number}`, corpus, { ...options, jobs: 1 });
  results[name] = { statistics: index.statistics, run: runText(await index.search(topics, { jobs: 1 })) };
  index.close();
}
print(results);
