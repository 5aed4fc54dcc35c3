// Turns topics into the queries of a scan, which has an analyser and counted statistics but no index.
import { Analyser, type AnalyserSettings } from '../../analysis/analyser.ts';
import { InputError } from '../../base/errors.ts';
import { vectorKinds } from '../../formats/documents/json/term-vectors.ts';
import { splitExpanded } from '../../formats/topics/expanded-text.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { largestWeight, plainQuery, type Query, type WeightedTerms, withTerms } from '../query/query.ts';
import { type RewriteContext, type Rewriter, rewriteQuery } from '../query/rewriters.ts';
import type { Identity } from './identity.ts';
import type { ScanQuery } from './scorer.ts';
import { type ScanStatistics, termOf } from './statistics.ts';

export interface AnalysedTopic extends Topic {
  weights: WeightedTerms;
  warnings: string[];
}

export async function analyseTopics(
  topics: readonly Topic[],
  settings: AnalyserSettings,
  rewriters: readonly Rewriter[],
): Promise<AnalysedTopic[]> {
  const analyser = await Analyser.open(settings);
  const context: RewriteContext = {
    analyse: (text) => analyser.terms(text),
    term: noStatistics,
    get collection() {
      return noStatistics();
    },
  };
  return topics.map(({ id, text: given }) => {
    const warnings: string[] = [];
    function parse(words: string): Query {
      const { terms, dropped } = analyser.analyse(words);
      if (dropped > 0) warnings.push(`dropped query tokens ${analyser.tokeniser.dropRule}`);
      return plainQuery(terms);
    }
    const { original, weights } = splitExpanded(given);
    const typed = parse(original);
    const draft = { text: original, query: withTerms(typed, weights ?? typed.terms), weighted: weights !== undefined };
    const { text, query } = rewriteQuery(rewriters, draft, parse, context);
    return { id, text, weights: query.terms, warnings };
  });
}

function noStatistics(): never {
  throw new Error('a scan rewrites queries before it has statistics. Use an index for this rewriter.');
}

/** Returns the topics' distinct terms, except those with a NUL or a lone surrogate, which no document can hold. */
export function termsOf(topics: readonly AnalysedTopic[]): string[] {
  const terms = new Set(topics.flatMap(({ weights }) => [...weights.keys()]));
  return [...terms].filter((term) => /^[^\0\p{Cs}]+$/u.test(term));
}

/** As in a search, terms that the collection lacks still count towards the largest weight. */
export function queryOf(
  { id, text, weights }: AnalysedTopic,
  statistics: ScanStatistics,
  ignoreLowIdf: boolean,
): ScanQuery {
  const largest = largestWeight({ terms: weights, synonyms: [] });
  const [documents] = statistics.collection;
  const terms = Array.from(weights, ([term, queryFrequency]) => ({
    ...termOf(statistics, term),
    weight: queryFrequency / largest,
    queryFrequency,
  }));
  return {
    id,
    text,
    terms: terms.filter((term) => term.documents > 0 && !(ignoreLowIdf && term.frequency > documents)),
  };
}

/** Whether the corpus consists of term vectors, in which case queries are not analysed. */
export function holdsVectors(corpus: Identity): boolean {
  const kinds = vectorKinds(corpus);
  if (kinds.includes(!kinds[0])) throw new InputError('the corpus mixes text and term vectors. Scan them separately.');
  return kinds[0];
}
