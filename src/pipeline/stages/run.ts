// The run stage takes its rankings from a run file.
import { resolve } from 'node:path';
import { counted, examples } from '../../base/phrases.ts';
import { matchSpellings, warnOfSpellings } from '../../base/spellings.ts';
import { reduceRun } from '../../formats/runs/read.ts';
import type { TopicResults } from '../../formats/runs/topic.ts';
import { LIMITS } from '../limits.ts';
import { depthKey, type StageKeys, type StageValues } from './keys.ts';
import { decodeRow, encodeRow } from './rows.ts';
import { emptyRow, type StageKind } from './stage.ts';

const keys = {
  run: { type: 'path', required: true, about: 'take the rankings in this run file' },
  depth: depthKey('how many documents to keep for each topic'),
} as const satisfies StageKeys;

export type RunStage = StageValues<typeof keys>;

export const runStage: StageKind<RunStage> = {
  name: 'run',
  role: 'starts',
  keys,
  async open(stage, { folder, digest, defaults }) {
    const { run: file, depth = defaults.depth } = stage;
    // The file is read once, and each topic's ranking is stored as a record. This maps topic ids to those records.
    let stored: Map<string, number> | undefined;
    const cut = new Set<number>();
    const warnings: string[] = [];
    return {
      kind: 'run',
      name: file,
      key: [await digest(file), depth],
      stages: [stage],
      async *transform(topics, _, { warn, records }) {
        const store = (id: string, results: TopicResults) => {
          const record = records.add(encodeRow({ id, text: '', ...results.ranking(depth) }));
          if (results.retrieved > depth) cut.add(record);
          return record;
        };
        const note = (message: string) => warnings.push(message);
        stored ??= (await reduceRun(resolve(folder, file), store, note, LIMITS.scatteredLines)).topics;
        const read = stored;
        for (const message of warnings) warn(message);
        const spellings = matchSpellings(
          topics.map(({ id }) => id),
          read.keys(),
        );
        warnOfSpellings(`the topics and ${file}`, 'topic id', spellings, warn);
        const ids = topics.map(({ id }) => spellings.get(id) ?? id);
        const lacking = ids.filter((id) => !read.has(id));
        const hint = lacking.length === ids.length ? ` It has ${examples([...read.keys()], 3)}.` : '';
        if (lacking.length > 0) warn(`${file} lacks ${counted(lacking.length, 'topic')}: ${examples(lacking)}.${hint}`);
        if (ids.some((id) => cut.has(read.get(id) ?? -1))) warn(`${file} is cut at its stage's depth, ${depth}.`);
        for (const [t, topic] of topics.entries()) {
          const record = read.get(ids[t]);
          yield record === undefined
            ? emptyRow(topic)
            : { ...decodeRow(records.read(record)), id: topic.id, text: topic.text };
        }
      },
    };
  },
};
