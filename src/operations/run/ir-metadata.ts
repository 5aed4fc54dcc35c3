// A system's provenance in version 0.1 of the ir_metadata schema (Breuer, Keller and Schaer, 2022).
import { cpus, machine, release, totalmem, type } from 'node:os';
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import type { FittedPipeline } from '../../pipeline/engine.ts';
import type { RankedSystem } from '../../pipeline/experiment/rank-systems.ts';
import type { Provenance } from './provenance.ts';

/** The markers are comments, so the file is plain YAML. The fields for authors and papers are left for the user to add. */
export async function irMetadata(
  system: RankedSystem,
  provenance: Provenance,
  comparison: Comparison,
  command: string,
): Promise<string> {
  const { whippet, settings, inputs, systems } = provenance;
  const analyser = system.pipeline[0].search?.source.schema.view.contents.analyser;
  const metadata = {
    'schema-version': '0.1',
    'run-version': '1.0',
    tag: system.name,
    platform: {
      hardware: {
        cpu: { model: cpus().at(0)?.model, architecture: machine(), 'number of cores': cpus().length },
        ram: `${Math.round(totalmem() / 2 ** 30)} GB`,
      },
      'operating system': { kernel: `${type()} ${release()}` },
      software: {
        libraries: { javascript: [`node==${process.versions.node}`] },
        'retrieval toolkit': [`whippet==${whippet.version}`],
      },
    },
    'research goal': {
      evaluation: {
        'reported measures': settings.measures,
        baseline: [comparison.systems[0].name],
        'significance test': [{ name: comparison.test, 'correction method': comparison.correction }],
      },
    },
    implementation: { executable: { cmd: command }, source: { lang: ['typescript'] } },
    method: {
      automatic: true,
      'score ties': 'reverse alphabetical order',
      indexing: analyser && {
        tokenizer: analyser.tokeniser,
        stemmer: analyser.stemmer,
        stopwords: `${analyser.stopwords.length} words`,
      },
      retrieval: componentsOf(system),
      folds: system.rounds.length > 1 ? settings.folds : undefined,
      seed: settings.seed,
    },
    data: {
      'test collection': {
        name: systems[system.name].index ?? settings.index,
        qrels: settings.testQrels ?? settings.qrels,
        topics: String(settings.testTopics ?? settings.topics),
      },
      'training data': settings.testQrels && [{ qrels: settings.qrels, topics: String(settings.topics) }],
      other: Object.entries(inputs).map(([name, sha256]) => ({ name, sha256 })),
    },
  };
  const { dump } = await import('js-yaml');
  return `# ir_metadata.start\n${dump(JSON.parse(JSON.stringify(metadata)), { lineWidth: -1 })}# ir_metadata.end\n`;
}

function componentsOf({ pipeline, rounds }: RankedSystem) {
  const nameAt = (i: number) => `${i + 1} ${pipeline[i].kind}`;
  const chosen = (i: number, { steps }: FittedPipeline) => steps[i].fit?.setting;
  return pipeline.map((step, i) => {
    const [stage] = step.stages;
    return {
      name: nameAt(i),
      method: step.name,
      depth: step.search?.settings.depth,
      reranks: i > 0 ? nameAt(i - 1) : undefined,
      interpolates: 'fuse' in stage ? stage.fuse : undefined,
      fitted:
        'fit' in step ? rounds.slice(1).map(({ fold, fitted }) => ({ fold, setting: chosen(i, fitted) })) : undefined,
    };
  });
}
