import { resolve } from 'node:path';
import { readRun } from '../../formats/runs/read.ts';
import type { Run } from '../../formats/runs/run.ts';
import { counted, examples } from '../../notation/phrases.ts';
import { matchSpellings, warnOfSpellings } from '../../notation/spellings.ts';
import { depthKey } from './keys.ts';
import { emptyRow, type StageKind } from './stage.ts';

export interface RunStage {
  /** A run file. */
  run: string;
  depth?: number;
}

export const runStage: StageKind<RunStage> = {
  name: 'run',
  role: 'starts',
  keys: {
    run: { holds: 'text', about: 'take the rankings in this run file' },
    depth: depthKey('how many documents to keep for each topic'),
  },
  async open(stage, { folder, digest, defaults }) {
    const { run: file, depth = defaults.depth } = stage;
    let run: Run | undefined;
    const warnings: string[] = [];
    return {
      kind: 'run',
      name: file,
      key: [await digest(file), depth],
      stages: [stage],
      async transform(topics, _, { warn }) {
        const read = run ?? (await readRun(resolve(folder, file), (message) => warnings.push(message)));
        run = read;
        for (const message of warnings) warn(message);
        const spellings = matchSpellings(
          topics.map(({ id }) => id),
          read.topics,
        );
        warnOfSpellings(`the topics and ${file}`, 'topic id', spellings, warn);
        const ids = topics.map(({ id }) => spellings.get(id) ?? id);
        const lacking = ids.filter((id) => read.retrieved(id) === 0);
        const hint = lacking.length === ids.length ? ` It has ${examples(read.topics, 3)}.` : '';
        if (lacking.length > 0) warn(`${file} lacks ${counted(lacking.length, 'topic')}: ${examples(lacking)}.${hint}`);
        if (ids.some((id) => read.retrieved(id) > depth)) warn(`${file} is cut at its stage's depth, ${depth}.`);
        return topics.map((topic, t) => ({ ...emptyRow(topic), ...read.ranking(ids[t], depth) }));
      },
    };
  },
};
