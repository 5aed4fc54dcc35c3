// Checks that qrels match the topics and the index that they are used with.
import { InputError, type Warn } from '../base/errors.ts';
import { counted, examples } from '../base/phrases.ts';
import { matchSpellings, respellKeys, warnOfSpellings } from '../base/spellings.ts';
import type { Judgements, Qrels } from '../formats/qrels/read.ts';
import { spellingsIn } from '../index/read/find-documents.ts';
import { type DocnoLookup, describeAbsentDocnos, judgedDocnos } from './docnos.ts';
import { explainTopicIds } from './topic-ids.ts';

export interface QrelsSubjects {
  topics?: readonly { id: string }[];
  index?: DocnoLookup;
}

/**
 * Warns of each mismatch between the qrels and the topics or the index, with its likely cause. Refuses qrels that share
 * no topic or no document with them, since every measure would be empty or 0. Returns the qrels with their ids
 * respelled in the Unicode normalisation of the topics and the index, so that the caller can look them up exactly. If
 * nothing needs respelling, the same object is returned.
 */
export function matchQrels(qrels: Qrels, { topics, index }: QrelsSubjects, warn: Warn): Qrels {
  let respelled = qrels;
  if (topics) {
    const spellings = matchSpellings(
      qrels.keys(),
      topics.map(({ id }) => id),
    );
    warnOfSpellings('the qrels and the topics', 'topic id', spellings, warn);
    respelled = respellKeys(qrels, spellings);
    checkTopics(respelled, topics, warn);
  }
  return index ? checkDocnos(respelled, index, warn) : respelled;
}

function checkDocnos(qrels: Qrels, index: DocnoLookup, warn: Warn): Qrels {
  const found = index.findDocuments(judgedDocnos(qrels));
  const absent = describeAbsentDocnos(qrels, index, found);
  if (absent?.all) throw new InputError(absent.text);
  if (absent) warn(absent.text);
  const spellings = spellingsIn(index, found);
  if (spellings.size === 0) return qrels;
  warnOfSpellings('the qrels and the index', 'docno', spellings, warn);
  const respell = (judgements: Judgements) => {
    const held = new Set(Array.from(judgements.keys(), (docno) => spellings.get(docno) ?? docno));
    return respellKeys(judgements, matchSpellings(judgements.keys(), held));
  };
  return new Map(Array.from(qrels, ([topic, judgements]) => [topic, respell(judgements)]));
}

function checkTopics(qrels: Qrels, topics: readonly { id: string }[], warn: Warn): void {
  const ids = topics.map(({ id }) => id);
  const judged = [...qrels.keys()];
  const asked = new Set(ids);
  const missing = judged.filter((id) => !asked.has(id));
  const unjudged = ids.filter((id) => !qrels.has(id));
  const cause = explainTopicIds(ids, judged, false);
  if (missing.length === judged.length) {
    throw new InputError(
      `no topic is judged. The topics have ${examples(ids) || 'no ids'}; the qrels have ${examples(judged)}.${cause || ' Ids must match as text.'}`,
    );
  }
  const faults = [
    unjudged.length > 0 && `the qrels lack ${counted(unjudged.length, 'topic')}: ${examples(unjudged)}`,
    missing.length > 0 && `the topics lack ${counted(missing.length, 'judged topic')}: ${examples(missing)}`,
  ].filter(Boolean);
  if (faults.length > 0) warn(`${faults.join('; ')}.${cause}`);
}
