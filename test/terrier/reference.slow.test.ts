import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { countLines } from '../../src/formats/input/lines.ts';
import { disagreements, referenceScores, scoresOf, VASWANI } from '../support/reference.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeShared, shared } from '../support/shared.ts';
import { referenceTable, terrierHome } from '../support/terrier.ts';

const scratch = scratchFolder();
const COLLECTIONS = {
  vaswani: VASWANI,
  'cranfield-trec': {
    documents: shared('data/collections/cranfield-trec/cran.all.1400.xml'),
    topics: shared('terrier/reference/cranfield-renumbered.topics'),
    qrels: shared('data/collections/cranfield-trec/cranqrel.trec.txt'),
  },
};
/** SCRIPTS=1 sends every case through bin/trec_terrier.sh. */
const run = (home, words) => {
  if (!process.env.SCRIPTS) return home.run(...words);
  const outcome = home.spawn(...words);
  expect(outcome.status, outcome.stderr).toBe(0);
  return outcome;
};

const homes = new Map();
async function indexed({ collection, index_properties: given }) {
  const key = `${collection} ${given}`;
  if (!homes.has(key)) {
    homes.set(key, terrierHome(scratch.fresh('home'), [COLLECTIONS[collection].documents], { stopList: true }));
    await run(homes.get(key), ['-i', ...(given === '-' ? [] : given.split(' '))]);
  }
  return homes.get(key);
}

/** Runs a row as typed, in an empty results folder, and returns the run and its MAP. */
async function retrieve(row) {
  const home = await indexed(row);
  const { topics, qrels } = COLLECTIONS[row.collection];
  rmSync(home.path('var/results'), { recursive: true, force: true });
  await run(
    home,
    row.retrieval_arguments.split(' ').map((word) => word.replace('$TOPICS', topics)),
  );
  expect(home.results()).toEqual([row.result_file, `${row.result_file}.settings`, 'querycounter']);
  const { stdout } = await run(home, ['-e', `-Dtrec.qrels=${qrels}`]);
  return { home, lines: home.result(row.result_file), map: Number(/^Average Precision: (.*)\n$/.exec(stdout)[1]) };
}

describeShared("Terrier's reference results", () => {
  test.each(referenceTable('cases.tsv'))('$case', async (row) => {
    const { lines, map } = await retrieve(row);
    // Parsing whole runs would take longer than making them. Only these models have ties that reach far down.
    const head = /-(Tf|Dl|MDL2|SingleField.*)$/.test(row.case)
      ? lines
      : lines.match(/\b\d+ Q0 \d+ \d\d? \S+/g).join('\n');
    const differing = disagreements(scoresOf(head), referenceScores(row.case));
    const expands = row.retrieval_arguments.includes('-q');
    if (expands) {
      // Terrier breaks ties among expansion terms by hash order. Under Bo2, equal frequencies always tie.
      const topics = new Set(differing.map(([key]) => key.split(' ')[0]));
      expect(topics.size).toBeLessThanOrEqual(row.case.includes('Bo2') ? 30 : 2);
    } else {
      expect(differing).toEqual([]);
      expect(countLines(Buffer.from(lines))).toBe(Number(row.result_lines));
    }
    const tolerance = expands ? 0.002 : /BB2|ML2/.test(row.case) ? 0.001 : 0.0002;
    expect(Math.abs(map - row.MAP)).toBeLessThanOrEqual(tolerance + 1e-9);
    expect(lines).toMatch(
      new RegExp(`^1 Q0 \\d+ 0 \\S+ ${row.result_file.replace('_0.res', '').replace(/[().]/g, '\\$&')}\n`),
    );
  });

  const ownFlags = referenceTable('cases-5.11.tsv').filter((row) => /-ctl$|-default$|BM25-(Bo1|c0.3)$/.test(row.case));
  test.each(ownFlags)('Terrier 5: $case', async (row) => {
    const { map } = await retrieve(row);
    expect(Math.abs(map - row.MAP)).toBeLessThanOrEqual(row.case.includes('Bo1') ? 0.001 : 0.0002);
  });

  test.each(referenceTable('index-stats.tsv'))('statistics of $collection $index_properties', async (row) => {
    const { stdout } = await run(await indexed(row), ['--printstats']);
    expect(stdout.match(/(?<=: )\d+$/gm)).toEqual([row.documents, row.terms, row.tokens, row.postings]);
  });

  test('the .eval file', async () => {
    const { home } = await retrieve(referenceTable('cases.tsv')[0]);
    expect(home.result('InL2c1.0_0.eval')).toBe(readFileSync(shared('terrier/reference/example.eval'), 'utf8'));
  });

  test('the edge-case lexicon', () => {
    const home = terrierHome(scratch.fresh('home'), [shared('terrier/reference/edge-cases.trec')]);
    const { stderr } = home.spawn('-i', '-Dtermpipelines=', '-DFieldTags.process=TITLE,TEXT');
    for (const notice of ['has attributes', 'without a docno', 'before the docno', 'repeated docno'])
      expect(stderr).toContain(notice);
    const lexicon = home.spawn('--printlexicon').stdout.replace(/,term\d+| @\{.*\}/g, '');
    expect(lexicon).toBe(readFileSync(shared('terrier/reference/edge-cases.lexicon.txt'), 'utf8'));
  });

  test('the Shakespeare topics', async () => {
    const file = (name) => shared(`data/terrier-tests/${name}`);
    const home = terrierHome(
      scratch.fresh('home'),
      [1, 2].map((n) => file(`shakespeare-merchant.trec.${n}`)),
      { stopList: true },
    );
    await run(home, ['-i', '-Dblock.indexing=true', '-DFieldTags.process=TITLE,SPEAKER']);
    const topics = readdirSync(file('')).filter((name) => name.endsWith('.topics'));
    await run(home, ['-r', '-Dtrec.topics.parser=SingleLineTRECQuery', `-Dtrec.topics=${topics.map(file)}`]);
    const found = [...scoresOf(home.result('InL2c1.0_0.res')).keys()];
    const judged = [...scoresOf(readFileSync(file('test.shakespeare-merchant.all.qrels'), 'utf8')).keys()];
    const terriers = [...scoresOf(readFileSync(shared('terrier/reference/shakespeare.res'), 'utf8')).keys()];
    expect(judged.filter((key) => !found.includes(key))).toEqual([]);
    expect(found.filter((key) => !judged.includes(key) && !terriers.includes(key))).toEqual([]);
  });

  test('topics 51-100 have their ids, and only their titles', async () => {
    const home = await indexed({ collection: 'vaswani', index_properties: '-' });
    await run(home, [
      '-r',
      `-Dtrec.topics=${shared('data/topics/adhoc/topics.51-100.gz')}`,
      '-Dtrec.results.file=tipster',
    ]);
    const ids = new Set(home.result('tipster').match(/^\S+/gm));
    expect([...ids]).toEqual(Array.from({ length: 50 }, (_, i) => String(51 + i)));
  });

  describe("users' configurations", () => {
    const topics = {
      'esaraci-trec7': '<top><num> Number: 1 <title> otters </top>',
      'rmit-covid': '1 otters, etc.',
      simplat: '<TOP><UCID>1</UCID><ABSTRACT>otters</ABSTRACT></TOP>',
    };
    function configured(name) {
      const documents = scratch.write('otters.trec', '<DOC><DOCNO>a</DOCNO><TEXT>otter</TEXT></DOC>');
      const home = terrierHome(scratch.fresh('home'), [documents], { stopList: true });
      writeFileSync(
        home.path('etc/terrier.properties'),
        readFileSync(shared(`data/terrier-config/${name}/terrier.properties`)),
      );
      return home;
    }
    test.each(Object.keys(topics))('%s runs', async (name) => {
      const home = configured(name);
      await home.run('-i');
      await home.run('-r', `-Dtrec.topics=${scratch.write('topics', topics[name])}`);
      expect(home.result(name === 'esaraci-trec7' ? 'InL2c1.0_0.res' : 'DPH_0.res')).toMatch(/^1 Q0 a 0 /);
    });
    test('bm25p-thesis indexes, and stops at its own Java model', async () => {
      const home = configured('bm25p-thesis');
      expect((await home.run('-i')).stderr).toContain('unknown property "org.unipi.federicosilvestri.wStep"');
      await expect(home.run('-r')).rejects.toThrow(/trec.model names the Java class org.unipi.*BM25P/);
    });
    test('ucl-bm25f indexes a file as one document, and keeps its absent fields', async () => {
      const { stderr } = await configured('ucl-bm25f').run(
        'bi',
        scratch.write('page.txt', '<title>otter</title> weir'),
      );
      expect(stderr).toContain('no document has the field "h1"');
    });
  });
});
