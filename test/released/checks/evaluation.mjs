// What eval, compare and check give. The text of eval is pinned too, because programs read it as they read trec_eval's.
const MEASURES = `NumQ NumRet(rel=1) NumRel NumRelRet NumNonrelJudgedRet AP AP@10 yaap P(rel=2)@5 R@20 RelP@10 Rprec
  RprecMult@2 RR@10 Success@1 Bpref infAP IPrec@0.5 11pt_avg utility binG G DCG@10 nDCG nDCG(dcg=exp-log2)@10 ndcg_rel Rndcg
  ERR@20 RBP(p=0.9) RBPResid Judged@10 Unjudged@10 SetP SetRelP SetR SetAP SetF(beta=2)`;

/** The rows of a CSV table as objects, so that the table may gain columns. */
export function csvRows(text) {
  const [header, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const value = (cell) => (cell === '' || Number.isNaN(Number(cell)) ? cell : Number(cell));
  return rows.map((row) => Object.fromEntries(row.map((cell, column) => [header[column], value(cell)])));
}

export function evaluation(workspace) {
  workspace.indexSample();
  const runs = workspace.program('search.mjs', { a: {}, b: { model: 'DPH', expand: 'Bo1' }, c: { model: 'Tf' } });
  for (const [name, run] of Object.entries(runs)) workspace.write(`${name}.run`, run);
  workspace.write('partial.run', runs.a.replace(/^2\d .*\n/gm, ''));
  const measures = MEASURES.split(/\s+/).map((measure) => `-m ${measure}`);
  const check = workspace.attempt(
    "check qrels c.run --baseline a.run --expect 'P@10>=0.1' --tolerance 0.01 --junit check.xml --json",
  );
  return {
    text: workspace.digests('eval qrels', [
      'a.run',
      'a.run -q -m all_trec',
      'partial.run -q -n -c -l 2 -M 15 -J -N 300 --round-recall-up -m official -m set -m P.3,7',
    ]),
    json: workspace.json(`eval qrels a.run b.run ${measures.join(' ')}`),
    perTopic: workspace.json('eval qrels partial.run -q -m AP'),
    compare: workspace.json('compare qrels a.run b.run c.run --html report.html -t topics.trec -i idx'),
    wroteReport: /<html/i.test(workspace.read('report.html')),
    wilcoxon: csvRows(
      workspace.whippet(
        'compare qrels a.run b.run c.run --test wilcoxon --correction bonferroni --level 2 --format csv',
      ),
    ),
    randomisation: workspace.json(
      'compare qrels a.run b.run --measure RR --test randomisation --correction none --trials 500 --seed 7 --alpha 0.1 --unjudged-at 5 --name one --name two',
    ),
    check: { status: check.status, json: JSON.parse(check.stdout) },
    junit: workspace.read('check.xml').match(/<(testsuite|testcase|failure)\b/g),
    identical: JSON.parse(workspace.attempt('check qrels partial.run --baseline a.run --identical --json').stdout),
  };
}
