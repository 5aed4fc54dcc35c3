// The features that are computed for the sample, and what each learner makes of them.
import { releasedLearner } from '../allowed-changes.mjs';
import { typesOnly } from '../compare.mjs';
import { writeRows } from '../saved-files.mjs';

const FEATURES = `Length Length(title) MatchedTerms MatchedTerms(title) Coverage(text) QueryLength QueryIDF QueryICTF(over=max)
  Prior(prior.tsv,missing=-1) RunScore(other.run) DFRDependence MRFDependence SDM BM25F SingleFieldModel(PL2,title)
  WMODEL:DPH`;

export function features(workspace) {
  workspace.indexSample();
  workspace.write('prior.tsv', 'VG-108\t0.25\nVG-288\t4\n');
  workspace.write('features.list', 'WMODEL:BM25\nQI:Dl\nDSM:DFRDependenceScoreModifier\n');
  workspace.whippet('retrieve -i idx -t topics.trec -m InL2 -k 10 -o other.run --jobs 1');
  const all = FEATURES.split(/\s+/).map((feature) => `-f ${feature}`);
  const start = 'features -i idx -t topics.trec --qrels qrels --jobs 1';
  const summary = workspace.json(`${start} --sample BM25 ${all.join(' ')} -o all.letor`);
  workspace.whippet(`${start} --sample BM25 -f PL2 --format lightgbm --normalise sum --keep 5 -o rows.txt`);
  return {
    summary,
    all: workspace.digest(workspace.read('all.letor')),
    lightgbm: ['rows.txt', 'rows.txt.query'].map((name) => workspace.digest(workspace.read(name))),
    others: workspace.digests(start, [
      '--run other.run --feature-list features.list --format terrier --normalise minmax --unjudged -1',
      '--sample DPH --expand KL -k 10 -f BM25 --normalise zscore',
    ]),
  };
}

function prepareRows(workspace) {
  workspace.indexSample();
  writeRows(workspace);
  const rows = workspace.read('rows.letor');
  workspace.write('train.letor', rows.replace(/^\S+ qid:2\d .*\n/gm, ''));
  workspace.write('valid.letor', rows.replace(/^\S+ qid:(\d|[13]\d) .*\n/gm, ''));
}

const train = (workspace, flags) => typesOnly(['seconds'], workspace.json(`ltr-train ${flags} --jobs 1`));

/** New models may have a later format version, so they are checked by the scores that they give. */
export function learning(workspace) {
  prepareRows(workspace);
  const learner = (name, setting) => `--learner '${releasedLearner(workspace, name, setting)}'`;
  const trained = ['LambdaMART', 'MART', 'RandomForest', 'CoordinateAscent'].map((name) => {
    const report = train(workspace, `train.letor --validate valid.letor ${learner(name)} -o ${name}.json`);
    return [name, { report, run: workspace.digest(workspace.whippet(`ltr-apply ${name}.json rows.letor`)) }];
  });
  const grid = learner('LambdaMART', 'trees=10,leaves=[3,7],rowShare=0.8,featureShare=0.8,gain=linear');
  workspace.whippet('ltr-export MART.json -o lightgbm.txt');
  const applied = workspace.json(
    'ltr-apply lightgbm.txt rows.letor -o exported.run --keep 5 --first-rank 0 --tag mine',
  );
  return {
    ...Object.fromEntries(trained),
    folds: train(workspace, `rows.letor ${grid} --folds 3 --seed 5 --measure AP --normalise max --ablate`),
    applied,
    exported: workspace.digest(workspace.read('exported.run')),
  };
}

/** ListNet is apart from the other learners, and has no digests, because its last digits may change. */
export function listnet(workspace) {
  prepareRows(workspace);
  const report = train(
    workspace,
    `train.letor --validate valid.letor --learner '${releasedLearner(workspace, 'ListNet')}' -o model.json`,
  );
  const lines = workspace.whippet('ltr-apply model.json valid.letor --keep 3').trim().split('\n');
  const scores = lines
    .map((line) => line.split(' '))
    .map(([topic, , docno, , score]) => [`${topic} ${docno}`, Number(score)]);
  const model = typesOnly(['version'], JSON.parse(workspace.read('model.json')));
  return { report, model, scores: Object.fromEntries(scores) };
}
