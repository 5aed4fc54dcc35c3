// Answers a search for one query, a request for a document, and a request for an index's summary.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { summariseContents } from '../../index/inspection.ts';
import { models } from '../../models/list.ts';
import { pick } from '../../notation/options.ts';
import { defaultsOf } from '../../notation/resolve-options.ts';
import { quietContext } from '../../operations/operation.ts';
import { queryOperation } from '../../operations/query.ts';
import { expansions } from '../../search/expansion/list.ts';
import { hasTiers } from '../../search/matching/tiers.ts';
import { rankingOptions } from '../../search/options.ts';
import { checkLimit, LIMITS, RequestError } from '../limits.ts';
import type { Parameters } from '../parameters.ts';
import type { Served } from './served.ts';

const MEASURES = ['AP', 'nDCG@10', 'P@10', 'RR'];

export async function search(served: Served, input: Parameters<'search'> & { grades?: Map<string, number> }) {
  const { index } = served;
  const { query, qid, hits, k1, b, grades, snippets, max_doc_length: length } = input;
  const withText = index.view.contents.storeText && (length !== 0 || snippets);
  if (withText) checkLimit('hits', hits, LIMITS.texts, ' With max_doc_length=0 it gives more, without their text.');
  if (input.removeQuery && qid === undefined)
    throw new InputError('removeQuery goes by the id in qid, so give that too');
  const parameter = Object.entries({ k1, b }).flatMap(([key, value]) => (value === undefined ? [] : `${key}=${value}`));
  // A later stage may be joined to the model's name.
  const needsDepth = grades || input.proximity.length > 0 || input.model?.includes('+') || hasTiers(index);
  const usual = Math.min(rankingOptions.depth.default, served.place.maxDepth);
  const depth = input.depth ?? (needsDepth ? Math.max(hits, usual) : hits);
  const options = served.rankingOptions({ ...input, depth, parameter: [...parameter, ...input.parameter] });
  const { name, docnos, scores, documents, snippetOf } = await queryOperation.run(
    { ...options, id: qid ?? '' },
    served,
  );
  const candidates = docnos.slice(0, hits).map((docid, i) => {
    const text = withText ? index.text(documents[i]) : undefined;
    const snippet = snippets && text !== undefined ? snippetOf(text) : undefined;
    return { docid, score: scores[i], rank: i + 1, doc: cut(text, length), snippet, grade: grades?.get(docid) };
  });
  const measures = grades && (await measure(docnos, grades));
  return served.reply({ query: { text: query, qid }, ranking: name, candidates, measures });
}

async function measure(docnos: string[], grades: Map<string, number>): Promise<Record<string, unknown>> {
  if (docnos.length === 0) return Object.fromEntries(MEASURES.map((name) => [name, 0]));
  const { evalOperation } = await import('../../operations/eval.ts');
  const given = { qrels: new Map([['1', grades]]), runs: [new Map([['1', { docnos }]])], measure: MEASURES };
  // Warnings about a whole run, such as of how little of it is judged, say nothing useful about one topic.
  const [{ summary = [] }] = await evalOperation.run(
    { ...defaultsOf(evalOperation.options), ...given },
    quietContext(() => {}),
  );
  return Object.fromEntries(summary.map(({ column, value }) => [column.name, value]));
}

export function document(served: Served, { docid, max_doc_length: length }: Parameters<'document'>): string {
  const found = served.index.findDocuments([docid]).get(docid);
  if (found === undefined) throw new RequestError(404, `${served.place.name} has no document ${quoted(docid)}`);
  return served.reply({ docid, doc: cut(served.index.text(found), length) });
}

export function summary({ index, place, defaultModel }: Served, _: undefined): string {
  const { contents } = index.view;
  return JSON.stringify({
    name: place.name,
    ...pick(summariseContents(contents), 'documents', 'terms', 'postings', 'tokens'),
    ...pick(contents, 'fields', 'positions', 'storeText'),
    defaultModel,
    models: models.map(({ name }) => name),
    expansions: expansions.map(({ name }) => name),
    querySyntaxes: rankingOptions.querySyntax.choices,
  });
}

/** The cut never leaves half of a surrogate pair. */
function cut(text: string | undefined, length: number | undefined): string | null {
  if (text === undefined) return null;
  return length === undefined ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
}
