// Whether learning improves rankings: each learner against its BM25 first stage on three public collections, and on
// MQ2008's five folds. The scores do not depend on the machine, so each job runs once.
import { existsSync, writeFileSync } from 'node:fs';
import { benchFile } from '../setup.mjs';

const data = (path) => benchFile(`../../shared/data/${path}`);
const COLLECTIONS = {
  Vaswani: {
    corpus: data('collections/vaswani/doc-text.trec'),
    topics: data('collections/vaswani/query-text.trec'),
    qrels: data('collections/vaswani/qrels'),
  },
  Cranfield: {
    corpus: data('collections/cranfield-trec/cran.all.1400.xml'),
    topics: data('collections/cranfield-trec/cran.qry.xml'),
    qrels: data('collections/cranfield-trec/cranqrel.trec.txt'),
    'topic-ids': 'position',
  },
  NFCorpus: data('collections/nfcorpus-beir'),
};
const FEATURES = ['PL2', 'DPH', 'DFRDependence', 'Length'];

export const MQ2008 = [1, 2, 3, 4, 5].map((part) => data(`ltr/mq2008/S${part}.txt`));
/** The least nDCG@10 on MQ2008, which for all but Auto is the first release's. */
const LEARNERS = {
  LambdaMART: 0.5111,
  MART: 0.5064,
  RandomForest: 0.5093,
  ListNet: 0.5045,
  CoordinateAscent: 0.5154,
  Auto: 0.5,
};

export function learningQuality(bench) {
  if (!existsSync(data(''))) return [];
  const names = Object.keys(LEARNERS);
  const limit = (figure, of, must, goal) => ({ figure, kind: 'limit', of, must, goal });
  return [
    {
      title: `Change in nDCG@10 from BM25 with the features ${FEATURES.join(', ')}`,
      jobs: names.map((name) => experiment(bench, name, FEATURES)),
      targets: names.map((name) => limit('worstLoss', name, 0.01)),
    },
    {
      title: 'Change in nDCG@10 from BM25 with features: auto',
      jobs: [experiment(bench, 'Auto', 'auto')],
      targets: [limit('worstLoss', 'Auto', 0), limit('meanLoss', 'Auto', -0.02, -0.04)],
    },
    { title: "Each learner on MQ2008's five folds", jobs: names.map((name) => onMq2008(bench, name)) },
  ];
}

/** Five folds at depth 100. The jobs share a cache, so only the first one indexes. */
function experiment(bench, learn, features) {
  const systems = { bm25: [{ retrieve: 'BM25' }], learned: [{ retrieve: 'BM25' }, { features }, { learn }] };
  const settings = { collections: COLLECTIONS, positions: true, folds: 5, depth: 100, measure: 'nDCG@10', systems };
  let collections;
  return {
    system: 'whippet',
    name: learn,
    once: true,
    command() {
      const config = bench.scratch(`quality-${learn}-${features}.json`);
      writeFileSync(config, JSON.stringify(settings));
      return bench.command('whippet', 'run', config, '--cache', bench.scratch('quality-cache'), '--json');
    },
    read(stdout) {
      ({ collections } = JSON.parse(stdout).comparison);
    },
    // Figures from `check` are reported as exact, and not as samples with a spread.
    check() {
      const gains = Object.entries(collections).map(([name, { systems }]) => {
        const [first, learned] = systems.map(({ scores }) => scores[0].mean);
        return [name, learned - first];
      });
      const losses = gains.map(([, gain]) => -gain);
      const meanLoss = losses.reduce((sum, loss) => sum + loss) / losses.length;
      return { ...Object.fromEntries(gains), worstLoss: Math.max(...losses), meanLoss };
    },
  };
}

function onMq2008(bench, name) {
  let score;
  return {
    system: 'whippet',
    name,
    once: true,
    command: () => bench.command('whippet', 'ltr-train', ...MQ2008, '--folds', 'files', '--learner', name, '--json'),
    read(stdout) {
      ({ score } = JSON.parse(stdout));
    },
    check() {
      if (Number(score.toFixed(4)) >= LEARNERS[name]) return { ndcg: score };
      throw new Error(`nDCG@10 is ${score}, which does not reach ${LEARNERS[name]}`);
    },
  };
}
