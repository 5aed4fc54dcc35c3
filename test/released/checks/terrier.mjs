// The Terrier front: the two scripts with Terrier 4.2's flags and properties, and Terrier 5's commands.
import { join } from 'node:path';
import { mapValues, setOf } from '../compare.mjs';
import { writeSmallCorpus } from '../saved-files.mjs';

const TOPICS = '-Dtrec.topics=topics.trec';
const RETRIEVALS = [
  '',
  '--retrieve --queryexpand --docids -c0.4 -Dtrec.model=BM25 -Dtrec.results.file=docids.txt',
  '-Dtrec.model=PL2 -c 4 -q -Dtrec.qe.model=KL -Dexpansion.terms=5 -Dmatching.retrieved_set_size=20',
  '-Dtrec.model=BM25F -Dw.0=2 -Dmatching.dsms=DFRDependenceScoreModifier -Dproximity.dependency.type=SD -Dtrec.runtag=mine',
];
const LETOR = `-Dtrec.matching=FatFeaturedScoringMatching,org.terrier.matching.daat.FatFull
  -Dfat.featured.scoring.matching.features=WMODEL:BM25;QI:Dl -Dtrec.querying.outputformat=Normalised2LETOROutputFormat
  -Dlearning.labels.file=qrels -Dquerying.default.controls=labels:on -Dtrec.results.file=rows.letor`;
const DUMPS = ['--printstats', '--printlexicon', '--printdocid', '--printmeta', '--printinverted', '--printdirect'];
const LOG_PREFIX = /^[\d:.]+ \[main\] INFO .*? - /gm;

export function terrier(workspace) {
  const options = { env: { TERRIER_HOME: workspace.folder } };
  function script(name, line) {
    const { status, stdout, stderr } = workspace.spawn(
      join(workspace.build, 'bin', name),
      line.trim().split(/\s+/),
      options,
    );
    if (status !== 0) throw new Error(`"${name} ${line}" exited with ${status} in ${workspace.folder}:\n${stderr}`);
    return stdout;
  }
  const command = (line) => workspace.whippet(`terrier ${line}`, options);

  writeSmallCorpus(workspace);
  workspace.write('corpus/small.trec', workspace.read('small.trec'));
  workspace.write('lines.txt', '7 otter^2 -river\n');
  script('trec_setup.sh', 'corpus');
  script('trec_terrier.sh', '-i -j -Dblock.indexing=true -DFieldTags.process=TITLE,TEXT');
  script('trec_terrier.sh', '-id');
  for (const flags of RETRIEVALS) script('trec_terrier.sh', `-r ${TOPICS} ${flags}`);
  const evaluated = script('trec_terrier.sh', '-e -p -Dtrec.qrels=qrels');
  script('trec_terrier.sh', `-r ${TOPICS} ${LETOR}`);
  const dumps = mapValues(setOf(DUMPS), (_, flag) =>
    workspace.digest(script('trec_terrier.sh', flag).replace(LOG_PREFIX, '')),
  );

  command('batchindexing -I var/index/five.properties -b -F TITLE -p 1 documents.trec');
  command('batchretrieve -I var/index/five.properties -t topics.trec -w BM25 -c bm25.b:0.4 -q');
  command('br -I var/index/five.properties -s -t lines.txt -d -D trec.output.format.length=5 -o lines.txt.out');
  const results = workspace.filesIn('var/results');
  const read = (name) => workspace.digest(workspace.read(`var/results/${name}`));
  return {
    setup: setOf(workspace.filesIn('etc')),
    evaluated: evaluated.match(/Average Precision: .*/g),
    batchEvaluated: command('batchevaluate -q qrels').match(/Average Precision: .*/g),
    statistics: workspace.digest(command('indexstats -I var/index/five.properties')),
    dumps,
    results: mapValues(setOf(results), (_, name) => name.endsWith('.settings') || read(name)),
    printsCommand: command(`-r ${TOPICS} --print-command`).startsWith('whippet retrieve '),
    documents: workspace.json('inspect -i var/index/data.whippet').documents,
  };
}
