// A ranker with score modifiers, or with feedback from qrels. It holds whole files in memory, so it is not sent to workers.
import { InputError, type Warn } from '../../base/errors.ts';
import { counted, examples } from '../../base/phrases.ts';
import { readQrels } from '../../formats/qrels/read.ts';
import type { Topic } from '../../formats/topics/read.ts';
import type { Index } from '../../index/read/reader.ts';
import { DocumentVectors } from '../../index/vectors/reader.ts';
import { expansionFor } from '../expansion/controlled.ts';
import { expandQuery } from '../expansion/expand.ts';
import { gatherFeedback } from '../expansion/feedback.ts';
import { Searcher } from '../matching/searcher.ts';
import type { Query, QueryWarn } from '../query/query.ts';
import { Ranker, type RankingSettings } from '../ranker.ts';
import type { IndexRanking } from '../ranking.ts';
import { type Modifier, openModifier } from './modifiers.ts';

export interface Adjustments {
  /** Score modifiers in the notation. They apply in order, after proximity, in both passes of an expansion. */
  modify?: readonly string[];
  /** The qrels whose documents give the feedback, in place of a first pass. */
  feedbackQrels?: string;
  /** The lowest grade of those documents. */
  feedbackGrade?: number;
}

/** The feedback documents of each topic. */
type Judged = ReadonlyMap<string, Uint32Array>;

export async function openAdjustedRanker(
  index: Index,
  settings: RankingSettings,
  { modify = [], feedbackQrels, feedbackGrade = 1, cache }: Adjustments & { cache: string },
  warn: Warn,
): Promise<Ranker> {
  if (feedbackQrels !== undefined && settings.expand === undefined)
    throw new InputError('--feedback-qrels needs an expansion, such as --expand Bo1');
  const modifiers: Modifier[] = [];
  for (const notation of modify) modifiers.push(await openModifier(notation, index, warn));
  const judged = feedbackQrels === undefined ? undefined : await readJudged(index, feedbackQrels, feedbackGrade, warn);
  return new AdjustedRanker(index, settings, cache, modifiers, judged);
}

async function readJudged(index: Index, file: string, least: number, warn: Warn): Promise<Judged> {
  const chosen = [...(await readQrels(file, warn))].map(
    ([topic, grades]) => [topic, [...grades].flatMap(([docno, grade]) => (grade >= least ? docno : []))] as const,
  );
  const docnos = new Set(chosen.flatMap(([, own]) => own));
  const found = index.findDocuments(docnos);
  const unknown = [...docnos].filter((docno) => !found.has(docno));
  if (unknown.length > 0)
    warn(`${file} has ${counted(unknown.length, 'docno')} that the index lacks: ${examples(unknown)}.`);
  return new Map(
    chosen.map(([topic, own]) => [topic, Uint32Array.from(own.flatMap((docno) => found.get(docno) ?? []))]),
  );
}

class AdjustedRanker extends Ranker {
  override readonly name: string;

  constructor(
    index: Index,
    settings: RankingSettings,
    cache: string,
    private readonly modifiers: readonly Modifier[],
    private readonly judged: Judged | undefined,
  ) {
    super(index, settings, cache);
    if (modifiers.length > 0 && (this.hasOwnOrder || this.selects))
      throw new InputError(
        "--modify cannot be combined with Anserini's models, --remove-query, --exclude-docs or --best-passage",
      );
    const added = [...modifiers.map(({ name }) => name), ...(judged ? ['feedback-qrels'] : [])];
    this.name = [new Ranker(index, settings).name, ...added].join('+');
  }

  override queryFor(topic: Topic, warn: QueryWarn): Query {
    if (!this.judged) return super.queryFor(topic, warn);
    const query = this.parse(topic.text, warn);
    const expansion = expansionFor(query, this.expansion);
    if (!expansion) return query;
    const documents = this.judged.get(topic.id) ?? new Uint32Array(0);
    if (documents.length === 0) warn('--feedback-qrels gives no feedback document, so the query is not expanded');
    const ranking = { documents, scores: new Float64Array(documents.length).fill(1) };
    const feedback = gatherFeedback(DocumentVectors.of(this.index, this.cache), ranking, documents.length);
    const setting = { ...expansion.setting, documents: documents.length };
    return expandQuery(this.index, { ...expansion, setting }, query, feedback);
  }

  override search(query: Query, warn: QueryWarn, depth?: number): IndexRanking {
    return this.modifiers.reduce(
      (ranking, modifier) => {
        const modified = modifier.apply(query, ranking);
        return modified.documents.length === 0
          ? modified
          : Searcher.of(this.index).rank(modified, modified.documents.length);
      },
      super.search(query, warn, depth),
    );
  }

  protected override get reranks(): boolean {
    return super.reranks || this.modifiers.length > 0;
  }
}
