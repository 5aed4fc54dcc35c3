// Answers a search in Terrier 5's REST protocol.
import { queryOperation } from '../../operations/query.ts';
import { translateRest } from '../../terrier/rest.ts';
import { checkDepth } from '../limits.ts';
import type { Parameters } from '../parameters.ts';
import type { Served } from './served.ts';

interface TerrierInput extends Parameters<'terrier'> {
  format: 'trec' | 'json' | 'letor';
  properties?: ReadonlyMap<string, string>;
}

export async function terrier(served: Served, input: TerrierInput): Promise<string> {
  const { qid, format, properties = new Map() } = input;
  const { query, options, start, end } = translateRest(input, properties, served.index.view.contents, served.warn);
  checkDepth(end + 1, served.place.maxDepth);
  const ranking = await queryOperation.run({ ...served.rankingOptions(options), id: qid, query }, served);
  const results = ranking.docnos.slice(start, end + 1).map((docno, rank) => ({
    rank,
    docid: ranking.documents[start + rank],
    score: ranking.scores[start + rank],
    docno,
  }));
  if (format === 'json') return JSON.stringify({ qid, query: input.query, num_results: results.length, results });
  // Terrier's client cannot read a blank line, so there is none even when nothing matches.
  if (format === 'trec')
    return results.map(({ rank, score, docno }) => `${qid} Q0 ${docno} ${rank} ${score} terrier-rest\n`).join('');
  const rows = results.map(({ docid, score, docno }) => `0 qid:${qid} 1:${score} #docid = ${docid} docno = ${docno}\n`);
  return `# 1:score\n${rows.join('')}`;
}
