// The inputs and flags that trec_eval and whippet are both given, and the short form in which their results are kept.
import { readFileSync } from 'node:fs';
import { fixture, inCheckout, rowsOf } from './cases.mjs';

export const EVALUATIONS = {
  official: '-m official',
  'each-topic': '-q -m all_trec',
  complete: '-c -m all_trec',
  level: '-l 2 -m all_trec',
  depth: '-M 7 -m all_trec',
  'judged-only': '-J -m all_trec',
  together: '-q -l 2 -M 12 -J -m all_trec',
  parameters:
    '-N 300 -m P.1,3,7 -m recall.2,25 -m ndcg.1=1,2=5 -m ndcg_cut.3 -m map_cut.4 -m success.2 -m relative_P.6 -m set_F.0.5 -m utility.2,-1,-0.5,0.01 -m iprec_at_recall.0.25,0.75 -m Rprec_mult.0.5,3',
};

/**
 * The sample's qrels, in which every seventh label is made -1 (pooled but unjudged) and topic 29 has nothing relevant.
 * The run has many tied scores, lacks the judged topic 30, and has a topic 31 that is not judged.
 */
export function evaluationInputs() {
  const labels = readFileSync(inCheckout('share/sample/qrels'), 'utf8').trimEnd().split('\n');
  const qrels = labels.map((line, i) => {
    const [topic, , docno, grade] = line.split(' ');
    return `${topic} 0 ${docno} ${i % 7 === 6 ? -1 : topic === '29' ? 0 : grade}\n`;
  });
  const run = rowsOf(readFileSync(fixture('inputs/tied-run.tsv'), 'utf8')).flatMap(([topic, ...results]) =>
    results.map((result, rank) => `${topic} Q0 ${result.replace(' ', ` ${rank + 1} `)} tied\n`),
  );
  return { qrels: qrels.join(''), run: run.join('') };
}

/** trec_eval's output as a table: a row for each measure, and a column for each topic and for `all`. */
export function measureTable(output) {
  const rows = rowsOf(output).map((row) => row.map((cell) => cell.trim()));
  const values = new Map(rows.map(([measure, topic, value]) => [`${measure} ${topic}`, value]));
  const [measures, topics] = [0, 1].map((column) => [...new Set(rows.map((row) => row[column]))]);
  const cells = (measure) => topics.map((topic) => values.get(`${measure} ${topic}`) ?? '-');
  return [['measure', ...topics], ...measures.map((measure) => [measure, ...cells(measure)])];
}
