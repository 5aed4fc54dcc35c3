// Searches idx with each set of options that it is given.
import { openIndex, readTopics } from 'whippet-ir';
import { argument, print, runText } from './exchange.mjs';

const index = await openIndex('idx');
const topics = await readTopics('topics.trec');
// The longer queries repeat terms, which brings the query's weights into play.
const longer = await readTopics('topics.trec', { fields: ['title', 'desc'] });
const mixed = topics.map((topic, i) => (i % 2 ? longer[i] : topic));
const runs = {};
for (const [name, options] of Object.entries(argument))
  runs[name] = runText(await index.search(mixed, { ...options, jobs: 1 }));
print(runs);
