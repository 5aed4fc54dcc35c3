// The library's functions that read and write topics, qrels and runs.
import { InputError } from '../base/errors.ts';
import { readQrels as readQrelsFile } from '../formats/qrels/read.ts';
import { readRun as readRunFile } from '../formats/runs/read.ts';
import { checkTag, formatRanking } from '../formats/runs/write.ts';
import { readTopics as readTopicsFile } from '../formats/topics/read.ts';
import { writeOutput } from '../storage/output.ts';
import { call } from './calls.ts';
import { type OptionsOf, optionSets } from './option-sets.ts';
import type { Qrels, Run, Topic, Warned, WarnOptions } from './types.ts';
import { checkPath, checkWord, hitsOf, rankingsOf } from './values.ts';

export interface TopicOptions extends OptionsOf<'readTopics'>, WarnOptions {}

/** Reads topics in any format that `-t` takes. */
export function readTopics(file: string, options: TopicOptions = {}): Promise<Warned<Topic[]>> {
  return call('readTopics', optionSets.readTopics, options, (own, warn) =>
    readTopicsFile(checkPath('the file', file), own, warn),
  );
}

/** Reads qrels in any format that `whippet eval` takes. */
export function readQrels(file: string, options: WarnOptions = {}): Promise<Warned<Qrels>> {
  return call('readQrels', {}, options, (_, warn) => readQrelsFile(checkPath('the file', file), warn));
}

/** Reads a run in any format that `whippet eval` takes, with each topic's best hit first. */
export function readRun(file: string, options: WarnOptions = {}): Promise<Warned<Run>> {
  return call('readRun', {}, options, async (_, warn) => hitsOf(await readRunFile(checkPath('the file', file), warn)));
}

/** Writes a TREC run, compressed if the name ends in .gz. The file appears whole or not at all. */
export async function writeRun(file: string, run: Run, options: { tag?: string } = {}): Promise<void> {
  const declared = { tag: { type: 'text', default: 'whippet', about: "the run's name" } } as const;
  const { tag } = await call('writeRun', declared, options as WarnOptions, (own) => own);
  checkTag(tag);
  const rankings = rankingsOf(run);
  if (rankings.size === 0) throw new InputError('the run has no hits, so there is nothing to write');
  function* lines(): Generator<string> {
    for (const [topic, ranking] of rankings) {
      checkWord('a topic id in a run file', topic);
      yield formatRanking(ranking, { topic, tag });
    }
  }
  await writeOutput(checkPath('the file', file), lines());
}
