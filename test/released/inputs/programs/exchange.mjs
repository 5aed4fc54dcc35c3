// What the programs in this folder share. Each takes one argument of JSON and prints JSON.
export const argument = JSON.parse(process.argv[2]);

export const print = (value) => console.log(JSON.stringify(value));

/** A run as the text of a TREC run file, followed on each line by the hit's features, if it has any. */
export function runText(run) {
  const line = (topic, { docno, score, features = [] }, rank) =>
    [topic, 'Q0', docno, rank + 1, score.toFixed(10), 'run', ...features.map((value) => value.toFixed(10))].join(' ');
  return [...run].flatMap(([topic, hits]) => hits.map((hit, rank) => `${line(topic, hit, rank)}\n`)).join('');
}
