// The steps from Terrier's manuals that both Terrier and whippet are given, and the form in which their output is kept.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixture, inCheckout, makeHome, INDEXES as PEER_INDEXES, parseResults, sumsOf } from './cases.mjs';

const SAMPLE = inCheckout('share/sample/documents.trec');
const TOPICS = `-Dtrec.topics=${inCheckout('share/sample/topics.trec')}`;
const inputs = (...names) => names.map((name) => fixture(`inputs/${name}`));
const SD = '-Dmatching.dsms=DFRDependenceScoreModifier -Dproximity.dependency.type=SD';
const FD = SD.replace('=SD', '=FD');
const FAT = '-Dfat.featured.scoring.matching.features=WMODEL:BM25,QI:Dl -Dtrec.querying.outputformat=LETOROutputFormat';
const PAGES = '-Dtokeniser=UTFTokeniser -DFieldTags.process=TITLE,ELSE';

/** Each index's files, its properties, and any retrievals from it, in order. */
const INDEXES = {
  skip: [[SAMPLE], '-Dtermpipelines.skip=the,Boats,walking', { skip: '' }],
  tokens: [[SAMPLE], '-Dindexing.max.tokens=12 -DFieldTags.process=TITLE,ELSE'],
  coarse: [[SAMPLE], '-Dblock.indexing=true -Dblocks.size=3', { 'coarse-SD': SD, 'coarse-FD': FD }],
  capped: [[SAMPLE], '-Dblock.indexing=true -Dblocks.max=9', { 'capped-SD': SD, 'capped-FD': FD }],
  trv2: [[SAMPLE, ...inputs('suffixes.trec')], '-Dtermpipelines=TRv2PorterStemmer'],
  trv2weak: [[SAMPLE, ...inputs('suffixes.trec')], '-Dtermpipelines=TRv2WeakPorterStemmer'],
  absent: [
    [SAMPLE],
    '-DFieldTags.process=TITLE,NOSUCH,ELSE',
    { BM25F: '-Dtrec.model=BM25F', PL2F: '-Dtrec.model=PL2F' },
  ],
  saved: [
    [SAMPLE],
    '-Dblock.indexing=true -Dstring.use_utf=true -Dindexer.meta.reverse.keys=docno',
    {
      first: '-Dtrec.model=PL2 -Dquerying.default.controls=c:1.0,start:0,end:999',
      again: `-Dtrec.matching=TRECResultsMatching -Dmatching.trecresults.file=var/results/first.res ${SD}`,
      fat: '-Dtrec.matching=org.terrier.matching.daat.FatFull -Dtrec.querying.outputformat=WritableOutputFormat',
      features: `-Dtrec.matching=FatFeaturedScoringMatching,FatResultsMatching -Dfat.results.matching.file=var/results/fat.res ${FAT}`,
    },
  ],
  headers: [
    inputs('headers.trec'),
    '-DTrecDocTags.propertytags=URL,DATE -Dmetaindex.compressed.crop.long=true -Dindexer.meta.forward.keylens=6',
  ],
  identity: [inputs('identity.trec'), '-Dtokeniser=IdentityTokeniser -Dtermpipelines='],
  web: [inputs('charsets.trec'), '-Dtrec.collection.class=TRECWebCollection -Dtokeniser=UTFTokeniser'],
  warc018: [inputs('pages-018.warc'), `-Dtrec.collection.class=WARC018Collection ${PAGES}`],
  warc10: [inputs('pages-10.warc'), `-Dtrec.collection.class=WARC10Collection ${PAGES}`],
  warc09: [inputs('pages-09.warc'), `-Dtrec.collection.class=WARC09Collection ${PAGES}`],
  xml: [
    inputs('birds.xml'),
    '-Dtrec.collection.class=SimpleXMLCollection -Dxml.doctag=bird -Dxml.idtag=bird.code -Dxml.terms=name,habits,bird.colour',
  ],
  files: [
    inputs('files/weir.html', 'files/notes.unknown', 'files/empty.txt', 'files/holt.txt'),
    '-Dtrec.collection.class=SimpleFileCollection',
  ],
};

const lexicon = (text) =>
  (text.match(/^\P{Cc}+,term\d+ Nt=.*/gmu) ?? []).map((line) => line.replace(/,term\d+| @\{.*\}| maxTF=\d+/g, ''));
const unlogged = (text) => text.split('\n').filter((line) => line !== '' && !/^\d\d:\d\d:\d\d/.test(line));
/** For each topic, the number of results and the sum of each column. */
const sums = (text) =>
  [...parseResults(text, { arguments: '' })].map(([topic, results]) =>
    [topic, results.size, ...sumsOf(results).map((sum) => sum.toFixed(4))].join(' '),
  );
const step = (version, line, name, read, file) => ({ version, words: line.split(' '), name, read, file });

function stepsOf([index, [files, properties, runs = {}]]) {
  const on = `-Dterrier.index.prefix=${index} ${properties}`;
  // Terrier 4.2's command line cannot open these two collections.
  if (/Simple\w+Collection/.test(properties))
    return [
      step(5, `batchindexing -Dcollection.spec=${index}.spec ${on}`),
      step(5, `indexutil --printlex ${on}`, `${index} lexicon`, lexicon),
      step(5, `indexutil --printmeta ${on}`, `${index} docnos`, unlogged),
    ];
  return [
    step(4, `-i -Dcollection.spec=${index}.spec ${on}`),
    step(4, `--printlexicon ${on}`, `${index} lexicon`, lexicon),
    ...(files[0] === SAMPLE ? [] : [step(4, `--printmeta ${on}`, `${index} docnos`, unlogged)]),
    ...Object.entries(runs).map(([run, more]) =>
      // Terrier's saved postings are in a Java format, so only what is made from them is compared.
      step(
        4,
        `-r ${TOPICS} -Dtrec.results.file=${run}.res ${on} ${more}`.trim(),
        run === 'fat' ? undefined : `${run} run`,
        sums,
        `var/results/${run}.res`,
      ),
    ),
  ];
}

const scores = (text) => unlogged(text).flatMap((line) => line.match(/^\d+ VG-.*\.\d{6}/) ?? []);
/** What Terrier 5 needs in order to retrieve with a properties file written for 4.2. */
const MANAGER = PEER_INDEXES.find(({ index }) => index === 'rich5').arguments;
const FIVE = '-Dterrier.index.prefix=five';
/** A step with a name is compared. `read` picks the lines from its stdout, or from its `file`. */
export const STEPS = [
  ...Object.entries(INDEXES).flatMap(stepsOf),
  step(5, `batchindexing ${FIVE} -b`),
  step(5, `batchindexing -b -Dterrier.index.prefix=other ${inputs('headers.trec')}`),
  step(5, `showdocument ${FIVE} --docid --meta -i 7`, 'showdocument', unlogged),
  step(5, `indexutil ${FIVE} --printlex`, 'printlex', lexicon),
  step(5, `indexutil ${FIVE} --printterm slipwai`, 'printterm', unlogged),
  step(5, 'structuremerger index five index other index merged'),
  step(5, 'indexutil -Dterrier.index.prefix=merged --printlex', 'merged lexicon', lexicon),
  step(5, `interactive ${FIVE} -w BM25 ${MANAGER} slipway boats`, 'interactive', (text) => scores(text).slice(0, 3)),
];

/** A long output is kept as its length and hash. */
export function shortened(lines) {
  if (lines.length <= 30) return lines;
  return [
    `${lines.length} lines with SHA-256 ${createHash('sha256').update(lines.join('\n')).digest('hex').slice(0, 16)}`,
  ];
}

export function makeManualHome(root) {
  makeHome(root);
  for (const [index, [files]] of Object.entries(INDEXES))
    writeFileSync(join(root, `etc/${index}.spec`), files.join('\n'));
}
