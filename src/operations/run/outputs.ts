// The files of an experiment's results.
import { closeSync, fsyncSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { unpackRanking } from '../../formats/runs/packed.ts';
import { searchLines } from '../../formats/runs/search-lines.ts';
import { formatRanking } from '../../formats/runs/write.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { importances } from '../../learning/importance.ts';
import { modelText } from '../../learning/model/file.ts';
import type { FittedPipeline } from '../../pipeline/engine.ts';
import type { CheckedExperiment } from '../../pipeline/experiment/experiment.ts';
import type { RankedSystem } from '../../pipeline/experiment/rank-systems.ts';
import type { StageFit } from '../../pipeline/stages/stage.ts';
import type { Importances, ProvenanceSection } from '../../report/html/input.ts';
import type { FittedStage } from '../../report/text/experiment.ts';
import { startSha256 } from '../../storage/sha256.ts';
import type { Surface } from '../../tuning/surface.ts';

/** By path in the results' folder. */
export type Files = Map<string, Iterable<string | Uint8Array>>;

const TRAINING_TOPICS = 'the training topics';

/** Writing yields after this many chunks, so that Ctrl-C can be handled. */
const CHUNKS_AT_ONCE = 500;

/** The runs, the models and what was chosen, all of which a repetition must give byte for byte. */
export function repeatableFiles(systems: readonly RankedSystem[], { splits, topics }: CheckedExperiment) {
  const files: Files = new Map(systems.map((system) => [`runs/${system.name}.run`, runLines(system, topics)]));
  const stages = systems.flatMap((system) =>
    fitsOf(system).map(({ label, kind, fits }): FittedStage => {
      const folds = fits.map(({ setting, score, firstStage, model }, round) => {
        const file = model && `models/${label}/${round === 0 ? 'all' : `fold-${round}`}.json`;
        if (file) files.set(file, [modelText(model)]);
        return { fold: system.rounds[round].fold ?? null, setting, score, firstStage, model: file };
      });
      const on = system.borrowsFrom ?? (splits[0].isNamed ? TRAINING_TOPICS : undefined);
      return { system: system.name, stage: kind, measure: fits[0].measure, on, folds };
    }),
  );
  const folds = splits.slice(1).map(({ fold, test }) => ({ fold, topics: test.map(({ id }) => id) }));
  files.set('fitted.json', [`${JSON.stringify({ stages, folds }, null, 2)}\n`]);
  return { files, fitted: { stages, folds } };
}

/** What the report shows of the fits. A fit is drawn once, and only for the collection that it was made on. */
export function fitsForReport(systems: readonly RankedSystem[], stages: readonly FittedStage[]) {
  const all = systems.filter(({ borrowsFrom }) => borrowsFrom === undefined).flatMap(fitsOf);
  const distinct = all.filter(({ fits }, i) => all.findIndex((other) => other.fits[0] === fits[0]) === i);
  const scope = stages.some(({ on }) => on === TRAINING_TOPICS) ? TRAINING_TOPICS : 'all topics';
  const surfaces = distinct.flatMap(({ label, fits }) =>
    (fits[0].surfaces ?? []).map((each): Surface => ({ ...each, scope, title: `${label}: ${each.title}` })),
  );
  const shares = distinct.flatMap(({ label, fits: [{ model, setting }] }): Importances[] => {
    if (!model) return [];
    const features = importances(model).map((each) => ({ name: each.feature, importance: each.signed ?? each.share }));
    return [
      { title: `${label}: ${setting}`, unit: `share of the ${model.kind === 'trees' ? 'gain' : 'weights'}`, features },
    ];
  });
  const facts = stages.map(
    ({ system, stage, on, folds }): ProvenanceSection => ({
      title: `What ${system} chose for ${stage}`,
      entries: on
        ? [[on, folds[0].setting]]
        : folds.map(({ fold, setting }) => [fold === null ? 'all topics' : `fold ${fold}`, setting]),
    }),
  );
  return { surfaces, importances: shares, facts };
}

/** Returns each file's SHA-256. Given a folder, it also writes the files there and flushes them to disk. */
export async function digestFiles(files: Files, folder?: string): Promise<Record<string, string>> {
  const digests: Record<string, string> = {};
  let count = 0;
  for (const [name, chunks] of files) {
    if (folder) mkdirSync(dirname(join(folder, name)), { recursive: true });
    const descriptor = folder ? openSync(join(folder, name), 'wx') : undefined;
    const hash = startSha256();
    try {
      for (const chunk of chunks) {
        if (++count % CHUNKS_AT_ONCE === 0) await setImmediate();
        const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
        hash.update(bytes);
        if (descriptor !== undefined) writeFileSync(descriptor, bytes);
      }
      if (descriptor !== undefined) fsyncSync(descriptor);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
    digests[name] = hash.digest('hex');
  }
  return digests;
}

/** Lists a system's fitted steps with all their fits. It includes the steps of unnamed systems that it fuses. */
function fitsOf({ name, rounds }: RankedSystem): { label: string; kind: string; fits: StageFit[] }[] {
  const flat = ({ steps }: FittedPipeline): { kind: string; fit: StageFit }[] =>
    steps.flatMap(({ step, fit, systems }) => {
      const references = step.stages.flatMap((stage) => ('fuse' in stage ? (stage.fuse as unknown[]) : []));
      const nameless = systems.filter((_, i) => typeof references[i] !== 'string');
      return [...nameless.flatMap(flat), ...(fit ? [{ kind: step.kind, fit }] : [])];
    });
  const byRound = rounds.map(({ fitted }) => flat(fitted));
  return byRound[0].map(({ kind }, i, own) => {
    const earlier = own.slice(0, i).filter((other) => other.kind === kind).length;
    return { label: earlier > 0 ? `${name}~${earlier + 1}` : name, kind, fits: byRound.map((fits) => fits[i].fit) };
  });
}

/** A search's scores have ten decimals, so its run is the one that `retrieve` writes. */
function* runLines({ name: tag, read, rounds }: RankedSystem, topics: readonly Topic[]) {
  const isSearch = rounds[0].fitted.flow.search !== undefined;
  for (const topic of topics) {
    const row = read(topic);
    const { docnos, scores } = row;
    const frame = { topic: topic.id, tag };
    yield isSearch && !Array.isArray(docnos)
      ? searchLines({ docnos, scores }, frame)
      : formatRanking(unpackRanking(row), frame);
  }
}
