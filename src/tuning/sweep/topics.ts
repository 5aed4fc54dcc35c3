import type { Warn } from '../../base/errors.ts';
import { mayHaveOtherSpellings } from '../../base/spellings.ts';
import { judgedDocnos } from '../../evaluation/docnos.ts';
import { countGrades, type GradeCounts, type Measure } from '../../evaluation/measure.ts';
import { matchQrels } from '../../evaluation/qrels-checks.ts';
import type { Qrels } from '../../formats/qrels/read.ts';
import type { Topic } from '../../formats/topics/read.ts';
import type { Index } from '../../index/read/reader.ts';

/** All that a task needs to measure one topic. */
export interface SweepTopic extends Topic {
  /** The judged documents that the index has and the measure sees, by docno descending, and their grades. */
  documents: number[];
  grades: number[];
  /** Of all the topic's judgements. */
  gradeCounts: GradeCounts;
}

/** The topics that the qrels judge, in their own order. It says how the qrels fail to fit the topics or the index. */
export function prepareSweepTopics(
  { index, topics, qrels }: { index: Index; topics: readonly Topic[]; qrels: Qrels },
  measure: Measure,
  warn: Warn,
): SweepTopic[] {
  // A look-up reads every docno, so the one that the check makes of all judged docnos serves here too.
  let numbers: Map<string, number> | undefined;
  function findDocuments(docnos: Iterable<string>): Map<string, number> {
    const found = index.findDocuments(docnos);
    numbers ??= found;
    return found;
  }
  const lookup = { statistics: index.statistics, docno: (document: number) => index.docno(document), findDocuments };
  const fitted = matchQrels(qrels, { topics, index: lookup }, warn);
  if (fitted !== qrels) numbers = index.findDocuments(judgedDocnos(fitted));
  return topics.flatMap(({ id, text }) => {
    const judgements = fitted.get(id);
    if (!judgements) return [];
    const seen: { bytes: Buffer; document: number; grade: number }[] = [];
    for (const [docno, grade] of judgements) {
      const document = numbers?.get(docno);
      // Where a topic judges two spellings of one docno, the index's own spelling counts.
      if (document === undefined || (mayHaveOtherSpellings(docno) && index.docno(document) !== docno)) continue;
      if (grade >= measure.lowestGrade) seen.push({ bytes: Buffer.from(docno), document, grade });
    }
    seen.sort((a, b) => Buffer.compare(b.bytes, a.bytes));
    const [documents, grades] = [seen.map(({ document }) => document), seen.map(({ grade }) => grade)];
    return { id, text, documents, grades, gradeCounts: countGrades(judgements.values()) };
  });
}
