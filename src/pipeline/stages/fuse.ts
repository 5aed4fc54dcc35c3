import { InputError, type Warn } from '../../base/errors.ts';
import { findNamed } from '../../base/names.ts';
import { unpackRanking } from '../../formats/runs/packed.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { runAll } from '../../jobs/task.ts';
import { withSpillFiles } from '../../learning/spill-files.ts';
import { isSearched } from '../../notation/axes.ts';
import { parseCall } from '../../notation/call.ts';
import { notationAt, readSpace } from '../../notation/space.ts';
import { fuseTopic } from '../../search/fusion/fuse.ts';
import { fusionsFor, resolveFusion } from '../../search/fusion/list.ts';
import type { Evaluate } from '../../tuning/trials.ts';
import { type FusedTopic, fusionTask } from './fusion-task.ts';
import { depthKey, type StageKeys, type StageValues } from './keys.ts';
import { inBatches } from './rows.ts';
import { ParameterSearch, refuseUnusedSearchKeys, searchKeys } from './searching.ts';
import {
  emptyRow,
  type Pipeline,
  type RowReader,
  type StageKind,
  type StageOutput,
  type TrainingSet,
  type Transformer,
} from './stage.ts';

const keys = {
  fuse: { type: 'systems', about: 'merge the rankings of these systems' },
  method: { type: 'text', about: 'such as RRF (the default), CombMNZ or WeightedSum(w.1=0:2:0.25)' },
  depth: depthKey('how many documents to keep for each topic'),
  ...searchKeys,
} as const satisfies StageKeys;

export interface FuseStage<Stage = unknown> extends StageValues<typeof keys> {
  /** Systems by their stages or, in an experiment, by their names. */
  fuse: readonly (string | readonly Stage[])[];
}

const SECONDS_PER_DOCUMENT = 6e-7;

export const fuseStage: StageKind<FuseStage> = {
  name: 'fuse',
  role: 'starts',
  keys,
  async open(stage, scope) {
    const { fuse, method = 'RRF', depth = scope.defaults.depth } = stage;
    if (fuse.length < 2) throw new InputError('fusion needs at least two systems');
    const systems: Pipeline[] = [];
    for (const [i, reference] of fuse.entries()) systems.push(await scope.system(reference, i));
    const of = fuse.map((reference, i) => (typeof reference === 'string' ? reference : `system ${i + 1}`)).join(', ');
    const fixed = (notation: string): Transformer => {
      const fusion = resolveFusion(notation, fuse.length);
      return {
        kind: 'fuse',
        name: `${fusion.name} of ${of}`,
        key: [fusion.name, depth],
        stages: [{ fuse, method: fusion.name, depth }],
        systems,
        async *transform(topics, inputs, { warn }) {
          const readers = await readersOf(topics, inputs, warn);
          for (const topic of topics) {
            const rankings = readers.map((read) => unpackRanking(read(topic)));
            yield { ...emptyRow(topic), ...fuseTopic(fusion, rankings, depth) };
          }
        },
      };
    };
    const call = parseCall(method);
    if (!call.arguments.some(({ value }) => isSearched(value))) {
      refuseUnusedSearchKeys(stage, 'RRF(k=[20,60])');
      return fixed(method);
    }
    const space = readSpace(findNamed('fusion method', fusionsFor(fuse.length), call.name), call);
    const single = call.arguments.map((each) => (each.key === undefined ? { value: '1' } : each));
    resolveFusion({ ...call, arguments: single.filter(({ value }) => !isSearched(value)) }, fuse.length);
    const search = new ParameterSearch([{ name: notationAt(space), axes: space.axes }], stage, scope.defaults);
    // Folds whose systems chose alike have these in common: by those systems and the setting, each topic's value.
    const known = new Map<string, Map<string, number>>();
    return {
      kind: 'fuse',
      name: `${method} of ${of}`,
      key: [method, depth, search.method],
      stages: [stage],
      systems,
      async fit(training, inputs, { runner, warn }) {
        const ids = training.topics.map(({ id }) => id);
        const readers = await readersOf(training.topics, inputs, warn);
        const { best, outcome } = await withSpillFiles(runner, (shelve) => {
          const judged = judgedTopics(training, readers);
          const batches = Array.from(inBatches(judged, documentsOf), (batch) => ({
            file: shelve(batch),
            ids: batch.map(({ id }) => id),
          }));
          const common = { depth, measure: search.method.measure };
          const evaluate: Evaluate = async (candidates) => {
            const wanted = candidates.map(({ point }) => {
              const setting = notationAt(space, point);
              const key = [...inputs.map((input) => input.key), setting].join();
              const values = known.get(key) ?? new Map<string, number>();
              known.set(key, values);
              return { setting, values };
            });
            // Tasks come batch by batch, so that a process loads each batch once.
            const missing = batches.flatMap(({ file, ids: own }) =>
              wanted.flatMap(({ setting, values }) => {
                const topics = [...own.keys()].filter((t) => !values.has(own[t]));
                return topics.length > 0 ? [{ values, own, input: { ...common, file, method: setting, topics } }] : [];
              }),
            );
            const cells = missing.reduce((sum, { input }) => sum + input.topics.length, 0);
            const seconds = cells * fuse.length * depth * SECONDS_PER_DOCUMENT;
            const job = { label: 'fusing', inputs: missing.map(({ input }) => input), seconds };
            for (const [i, found] of (await runAll(runner, fusionTask, job)).entries())
              for (const [j, t] of missing[i].input.topics.entries())
                missing[i].values.set(missing[i].own[t], found[j]);
            return wanted.map(({ values }) => Float64Array.from(ids, (id) => values.get(id) ?? Number.NaN));
          };
          return search.choose(training, evaluate, warn);
        });
        return { setting: notationAt(space, best.point), ...outcome };
      },
      at: ({ setting }) => fixed(setting),
    };
  },
};

async function readersOf(topics: readonly Topic[], inputs: readonly StageOutput[], warn: Warn): Promise<RowReader[]> {
  const readers: RowReader[] = [];
  for (const input of inputs) readers.push(await input.rows(topics, warn));
  return readers;
}

function* judgedTopics({ topics, qrels }: TrainingSet, readers: readonly RowReader[]): Generator<FusedTopic> {
  for (const topic of topics) {
    const rankings = readers.map((read) => ({ ...read(topic), features: undefined }));
    yield { id: topic.id, rankings, judgements: qrels.get(topic.id) ?? new Map() };
  }
}

function documentsOf({ rankings }: FusedTopic): number {
  return rankings.reduce((sum, { scores }) => sum + scores.length, 0);
}
