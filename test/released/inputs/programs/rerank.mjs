// An outside re-ranker, whose scores depend on every part of a request.
import { createInterface } from 'node:readline';

for await (const line of createInterface({ input: process.stdin })) {
  const { topic, query, documents } = JSON.parse(line);
  const scores = documents.map(
    ({ docno, score, text }) => score + query.length / text.length + Number(docno.slice(3)) / 100,
  );
  console.log(JSON.stringify({ topic, scores: scores.map((score) => Number(score.toFixed(6))) }));
}
