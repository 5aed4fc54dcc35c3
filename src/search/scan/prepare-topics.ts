// Analyses a scan's topics, and obtains the statistics of their terms from a saved file or by counting.
import { isDeepStrictEqual } from 'node:util';
import { type AnalyserChoices, resolveAnalyser, VERBATIM } from '../../analysis/settings.ts';
import { InputError, type Warn } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { DOCUMENT_FORMATS } from '../../formats/documents/registry.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { checkOutput } from '../../storage/output.ts';
import type { Rewriter } from '../query/rewriters.ts';
import type { ScannedCorpus } from './corpus.ts';
import type { OmissionRules } from './omissions.ts';
import { type AnalysedTopic, analyseTopics, holdsVectors, termsOf } from './queries.ts';
import { gatherStatistics, identify, type ScanStatistics } from './statistics.ts';
import { checkCorpus, readStatistics, writeStatistics } from './statistics-file.ts';

export interface PreparedTopics {
  statistics: ScanStatistics;
  topics: AnalysedTopic[];
  /** The terms that were counted for these topics. */
  terms: string[];
  /** Whether all the statistics came from the saved file. */
  reused: boolean;
}

export interface PrepareOptions {
  file: string | undefined;
  rules: OmissionRules;
  choices: AnalyserChoices;
  rewriters: readonly Rewriter[];
}

/**
 * Uses the statistics in `file` if it has all the terms, and otherwise counts and saves them. The caller must check
 * reused statistics against the corpus after the next pass, because only a pass computes the corpus's identity.
 */
export async function prepareTopics(
  corpus: ScannedCorpus,
  topics: readonly Topic[],
  { file, rules, choices, rewriters }: PrepareOptions,
  warn: Warn,
): Promise<PreparedTopics> {
  const { analyser, reading } = corpus.settings;
  // Which files were read, and in what format, is part of the corpus's identity.
  const { format: _format, include: _include, exclude: _exclude, ...selection } = reading;
  const plugin = DOCUMENT_FORMATS.flatMap(({ hash }) => hash ?? []);
  const conditions = { ...analyser, ...selection, ...rules, plugin };
  const saved = file === undefined ? undefined : await readStatistics(file, conditions);
  if (file !== undefined && !saved) checkOutput(file);
  // We learn whether the corpus holds text or term vectors only by reading it, so terms are counted for both cases.
  const [asText, asVectors] = await Promise.all(
    [analyser, VERBATIM].map((each) => analyseTopics(topics, each, rewriters)),
  );
  const terms = termsOf(saved ? (holdsVectors(saved.corpus) ? asVectors : asText) : [...asText, ...asVectors]);
  const missing = terms.filter((term) => !saved?.terms.has(term));

  let statistics = saved;
  if (!statistics || missing.length > 0) {
    statistics = await gatherStatistics(corpus, terms, rules, warn);
    if (file !== undefined && saved) {
      checkCorpus(file, saved, statistics.corpus);
      statistics.terms = new Map([...saved.terms, ...statistics.terms]);
      warn(`${file} lacked ${counted(missing.length, 'query term')}, so the corpus was counted again to add them.`);
    }
  } else if (file !== undefined && statistics.omitted.length > 0) {
    checkCorpus(file, statistics, await identify(corpus));
    warn(`left out ${counted(statistics.omitted.length, 'document')}, as when ${file} was made.`);
  }

  const weighted = holdsVectors(statistics.corpus);
  if (weighted && !isDeepStrictEqual(await resolveAnalyser(choices, VERBATIM, () => {}), VERBATIM))
    throw new InputError('the terms of vectors are not analysed. Leave out the flags that choose an analyser.');
  if (file !== undefined && statistics !== saved) await writeStatistics(file, statistics, conditions);
  return { statistics, topics: weighted ? asVectors : asText, terms, reused: statistics === saved };
}
