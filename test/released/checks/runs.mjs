// The rankings of the sample: every model, expansion, proximity, the query language, scan, fuse and explain.
import { mapValues, typesOnly } from '../compare.mjs';

const MODELS = `BM25 TF_IDF LemurTF_IDF DFR_BM25 PL2 InL2 InB2 IFB2 In_expB2 In_expC2 BB2 LGD DLH DLH13 DPH DFRee
  DFReeKLIM XSqrA_M Js_KLs DFIC DFIZ DirichletLM Hiemstra_LM QLD QLJM Tf Dl CoordinateMatch Impact BM25F PL2F ML2 MDL2
  BM25(k1=0.9,b=0.4,k3=2,idf=terrier) PL2(c=7) QLD(mu=300) DFR(P,B,1) DFR(B,L,2exp) DFR(In,B,B,b=0.5) DFR(IF,L,0)
  DFRWeightingModel(In_exp,L,2,c=3) BM25F(w.title=3,b.text=0.5) PL2F(w.title=2,c.text=4) ML2(p.title=2)
  SingleFieldModel(BM25(b=0.3),title)`;
const EXPANSIONS = `Bo1 Bo2 KL RM3 Rocchio Bo1(documents=5,terms=20,minDocuments=1,beta=0.4,exemptQuery=true)
  RM3(original=0.3,maxShare=0.1) Rocchio(alpha=0.5,beta=1)`;
const PROXIMITY = `DFRDependence MRFDependence SDM DFRDependence(dependence=full,window=5,norm2=false,pairWeight=min)
  MRFDependence(dependence=full,rescore=all,mu=500,weight=0.5,base=2) SDM(ordered=0.3,window=4)`;

/** There are too many settings to start a command for each, so one program searches with them all. */
export function models(workspace) {
  workspace.indexSample();
  const each = (option, names) => names.split(/\s+/).map((name) => [name, { [option]: name }]);
  const searches = [...each('model', MODELS), ...each('expand', EXPANSIONS), ...each('proximity', PROXIMITY)];
  return mapValues(workspace.program('search.mjs', Object.fromEntries(searches)), (run) => workspace.digest(run));
}

export function runs(workspace) {
  workspace.indexSample();
  const search = 'retrieve -i idx --jobs 1';
  const summary = workspace.json(`${search} -t topics.trec -o a.run --stats`);
  workspace.whippet(`${search} -t topics.trec -m DPH --expand Bo1 -o b.run --expanded-queries expanded.topics`);
  const scanned = workspace.json('scan documents.trec -t topics.trec -o scan.run --jobs 1');
  const fused = workspace.json('fuse a.run b.run -o fused.run');
  const written = ['a.run', 'b.run', 'expanded.topics', 'scan.run', 'fused.run'];
  return {
    summaries: { retrieve: typesOnly(['latency', 'postingsDecoded', 'documentsScored'], summary), scanned, fused },
    files: Object.fromEntries(written.map((name) => [name, workspace.digest(workspace.read(name))])),
    retrieve: workspace.digests(search, [
      '-t topics.trec -m QLD --proximity SDM --expand RM3 -p RM3.terms=20 -p QLD.mu=500',
      '-t topics.trec --topic-fields title,desc,narr -m BM25F -p w.title=2 -k 50 --keep 10 --first-rank 0 --tag mine',
      "-t topics.trec --topic-format 'terrier(process=[TITLE,DESC],skip=NARR)' --topic-ids position --docids --ignore-low-idf --strategy bmw -k 10",
      '-t operators.tsv --query-syntax terrier',
    ]),
    scan: workspace.digests('scan documents.trec --jobs 1', [
      "--query 'otter holts' -m QLD --every-document --fields title,text --stemmer none -k 40",
    ]),
    fuse: workspace.digests('fuse a.run b.run', [
      '--method CombSUM -k 20',
      '--method CombMNZ -p norm=rank --tag mine',
      "--method 'WeightedSum(0.3,0.7,norm=zscore)'",
    ]),
    explain: workspace.json(
      'explain -i idx -t topics.trec --topic 1 --doc VG-108 --expand Bo1 --proximity SDM --jobs 1',
    ),
  };
}
