import { expect, test } from 'vitest';
import { readTopicFiles } from '../../../src/formats/topics/read.ts';
import { VASWANI } from '../../support/reference.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeShared } from '../../support/shared.ts';
import { succeed } from '../../support/whippet.ts';

const scratch = scratchFolder();
const run = (line, ...paths) => succeed([...line.split(' '), ...paths], { cwd: scratch.root });

describeShared('learning to rank on Vaswani', () => {
  test("a random forest on InL2's top 5,000 re-ranks unseen topics", async () => {
    const lines = (await readTopicFiles([VASWANI.topics], {}, () => {})).map(({ id, text }) => `${id}\t${text}\n`);
    scratch.write('train.tsv', lines.slice(0, 60).join(''));
    scratch.write('test.tsv', lines.slice(60).join(''));
    run('index -i idx --positions', VASWANI.documents);
    run(
      'features -i idx -t train.tsv --sample InL2 -k 5000 -f BM25 -f PL2 -f DFRDependence -o train --qrels',
      VASWANI.qrels,
    );
    run('ltr-train train --learner RandomForest(trees=20) -o model');
    run('retrieve -i idx -t test.tsv -k 5000 --rerank model -o learned');
    run('retrieve -i idx -t test.tsv -k 5000 -m InL2 -o first');
    const [learned, first] = ['learned', 'first'].map((name) =>
      Number(run('eval -m map', VASWANI.qrels, name).split('\t')[2]),
    );
    expect(learned).not.toBe(first);
    expect(learned).toBeGreaterThan(0.85 * first);
  });
});
