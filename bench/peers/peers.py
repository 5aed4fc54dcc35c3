"""Jobs for the peers that Python drives: peers.py PEER JOB ARGS... calls the function PEER_JOB."""
import glob, json, os, shutil, sys, time

THREADS = int(os.environ["THREADS"])
GRID = {"k1": [round(0.2 * i, 1) for i in range(1, 11)], "b": [i / 10 for i in range(1, 11)]}


def rows(*paths):
    for path in paths:
        for line in open(path, encoding="utf-8"):
            yield line.rstrip("\n").split("\t", 1)


def documents(corpus):
    return rows(*sorted(glob.glob(f"{corpus}/tsv/*.tsv")))


def stopwords():
    return open(os.environ["STOPWORDS"]).read().split()


def frame(topics):
    import pandas
    return pandas.DataFrame(rows(topics), columns=["qid", "query"])


def write_run(path, results):
    with open(path, "w") as out:
        for qid, hits in results:
            out.write("".join(f"{qid} Q0 {docno} {rank} {score} peer\n" for rank, (docno, score) in enumerate(hits, 1)))


def serve(prepare, read=lambda path: [text for _, text in rows(path)]):
    """Answers the requests that warm.mjs describes. prepare(queries, k) gives a function that searches and counts results."""
    for line in sys.stdin:
        path, k = line.rstrip("\n").split("\t")
        queries = read(path)
        search = prepare(queries, int(k))
        start = time.perf_counter()
        results = search()
        print("pass", (time.perf_counter() - start) * 1000 / len(queries), results, flush=True)


def pisa(index, k=1000, threads=THREADS, **parameters):
    from pyterrier_pisa import PisaIndex
    algorithm = os.environ.get("PISA_ALGORITHM", "block_max_maxscore")
    return PisaIndex(index, threads=threads).bm25(num_results=int(k), threads=threads, query_algorithm=algorithm,
                                                  **({"k1": 1.2, "b": 0.75} | parameters))


def pisa_index(corpus, index):
    from pyterrier_pisa import PisaIndex
    PisaIndex(index, threads=THREADS, text_field="text", overwrite=True).index({"docno": d, "text": t} for d, t in documents(corpus))
    pisa(index)(frame(f"{corpus}/topics-250.tsv").head(1))  # compresses the postings and builds the score bounds


def pisa_retrieve(index, topics, k, run):
    import pyterrier
    pyterrier.io.write_results(pisa(index, k)(frame(topics)), run)


def pisa_pass(retriever, queries, k):
    """Calls PISA's binding directly, so that building a pandas frame of the results is not counted against it."""
    import numpy
    from pyterrier_pisa import _pisathon
    types = {"qidxs": numpy.int32, "docnos": object, "ranks": numpy.int32, "scores": numpy.float32}
    results = {f"result_{name}": numpy.empty(len(queries) * k, dtype=dtype) for name, dtype in types.items()}
    weighted = retriever.query_weighted
    return lambda: _pisathon.retrieve(retriever._ctxt, retriever.query_algorithm.value, list(enumerate(queries)), k=k,
                                      threads=1, query_weighted=int(weighted), pretokenised=weighted, **results)


def pisa_warm(index):
    retriever = pisa(index, threads=1)
    serve(lambda queries, k: pisa_pass(retriever, queries, k))


def vectors(*paths):
    return (json.loads(line) for path in paths for line in open(path))


def pisa_impact(index, k=1000):
    """Plain MaxScore, because block bounds prune little when common terms can weigh much."""
    from pyterrier_pisa import PisaIndex
    opened = PisaIndex(index, stemmer="none", stops="none", threads=THREADS)
    return opened.quantized(num_results=int(k), query_algorithm=os.environ.get("PISA_ALGORITHM", "maxscore"), toks_scale=1)


def pisa_sparse_index(corpus, index):
    from pyterrier_pisa import PisaIndex
    records = vectors(*sorted(glob.glob(f"{corpus}/vectors/*.jsonl")))
    indexer = PisaIndex(index, stemmer="none", threads=THREADS).toks_indexer("toks", mode="overwrite", scale=1)
    indexer.index({"docno": record["id"], "toks": record["vector"]} for record in records)
    pisa_impact(index)  # compresses the postings and builds the score bounds


def pisa_sparse_retrieve(index, topics, k, run):
    import pandas, pyterrier
    queries = pandas.DataFrame({"qid": topic["qid"], "query_toks": topic["vector"]} for topic in vectors(topics))
    pyterrier.io.write_results(pisa_impact(index, k)(queries), run)


def pisa_sparse_warm(index):
    retriever = pisa_impact(index)
    read = lambda path: [{term: float(weight) for term, weight in topic["vector"].items()} for topic in vectors(path)]
    serve(lambda queries, k: pisa_pass(retriever, queries, k), read)


def terrier():
    os.environ["PYTERRIER_HOME"] = f"{os.environ['PEERS']}/jars"
    import pyterrier
    pyterrier.java.mavenresolver.offline()
    pyterrier.terrier.set_version("5.11")
    pyterrier.terrier.set_helper_version("0.0.8")
    return pyterrier


def terrier_index(corpus, index):
    shutil.rmtree(index, ignore_errors=True)
    os.makedirs(index)
    jar = f"{os.environ['PEERS']}/jars/terrier-assemblies-5.11-jar-with-dependencies.jar"
    with open(f"{index}/collection.spec", "w") as spec:
        spec.write("\n".join(sorted(glob.glob(f"{corpus}/docs/*.trec"))))
    os.execvp("java", ["java", "-Xmx8g", "-cp", jar, "org.terrier.applications.CLITool", "batchindexing", "-j", "-p",
                       f"-Dterrier.index.path={index}", f"-Dcollection.spec={index}/collection.spec", "-DTrecDocTags.doctag=DOC",
                       "-DTrecDocTags.idtag=DOCNO", "-DTrecDocTags.skip=DOCHDR"])


def terrier_serve(index):
    """Terrier's REST server, started from Java because its own command would listen on every address."""
    import socket
    pt = terrier()
    pt.terrier.Retriever(f"{index}/data.properties")  # This sets the properties that list Terrier's querying stages.
    pt.java.autoclass("org.terrier.utility.ApplicationSetup").TERRIER_INDEX_PATH = index
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{probe.getsockname()[1]}"
    pt.java.autoclass("org.terrier.rest.SingleIndexRestServer").startServer(f"{url}/")
    print(url, flush=True)
    sys.stdin.read()
    os._exit(0)


def terrier_bm25(pt, index, k):
    loaded = pt.terrier.IndexFactory.of(f"{index}/data.properties", memory=["meta", "lexicon", "inverted"])
    return pt.terrier.Retriever(loaded, wmodel="BM25", num_results=int(k), controls={"bm25.b": 0.75, "bm25.k_1": 1.2})


def terrier_retrieve(index, topics, k, run):
    pt = terrier()
    pt.io.write_results(terrier_bm25(pt, index, k)(frame(topics)), run)


def terrier_sweep(index, topics, k, qrels, settings="100"):
    """PyTerrier's own five-fold grid search, over the first `settings` points of the grid."""
    pt = terrier()
    bm25, queries, judged = terrier_bm25(pt, index, k), frame(topics), pt.io.read_qrels(qrels)
    grid = {"bm25.k_1": GRID["k1"][: max(1, int(settings) // 10)], "bm25.b": GRID["b"][: int(settings)]}
    start = time.perf_counter()
    pt.KFoldGridSearch(bm25, {bm25: grid}, [queries.iloc[fold::5] for fold in range(5)], judged, "map" if int(k) > 20 else "ndcg_cut_20")
    print(f"{time.perf_counter() - start:.1f} s in the search")


def tantivy_open(index, create=False):
    import tantivy
    schema = tantivy.SchemaBuilder()
    schema.add_text_field("id", stored=True, tokenizer_name="raw", index_option="basic")
    schema.add_text_field("text", tokenizer_name="english", index_option="freq")
    opened = tantivy.Index(schema.build(), path=index, reuse=not create)
    analyser = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.simple()).filter(tantivy.Filter.lowercase())
    analyser = analyser.filter(tantivy.Filter.custom_stopword(stopwords())).filter(tantivy.Filter.stemmer("english"))
    opened.register_tokenizer("english", analyser.build())
    return tantivy, opened


def tantivy_index(corpus, index):
    shutil.rmtree(index, ignore_errors=True)
    os.makedirs(index)
    tantivy, opened = tantivy_open(index, create=True)
    writer = opened.writer(heap_size=1 << 30, num_threads=THREADS)
    for docno, text in documents(corpus):
        writer.add_document(tantivy.Document(id=docno, text=text))
    writer.commit()
    writer.wait_merging_threads()


def tantivy_retrieve(index, topics, k, run):
    """Only for checking MAP: fetching stored docnos through Python is too slow to be a fair timing."""
    _, opened = tantivy_open(index)
    searcher = opened.searcher()
    search = lambda text: searcher.search(opened.parse_query_lenient(text, ["text"])[0], int(k), count=False).hits
    write_run(run, ((qid, [(searcher.doc(hit)["id"][0], score) for score, hit in search(text)]) for qid, text in rows(topics)))


def tantivy_warm(index):
    _, opened = tantivy_open(index)
    searcher = opened.searcher()
    search = lambda text, k: searcher.search(opened.parse_query_lenient(text, ["text"])[0], k, count=False)
    def prepare(queries, k):
        def work():
            for text in queries:
                search(text, k)
            return "NaN"  # Counting the hits would copy each into Python, which is not tantivy's work.
        return work
    serve(prepare)


def bm25s_tokens(texts, **options):
    import bm25s, Stemmer
    return bm25s.tokenize(texts, stopwords=stopwords(), stemmer=Stemmer.Stemmer("porter"), show_progress=False, **options)


def bm25s_index(corpus, index):
    import bm25s
    model = bm25s.BM25(k1=1.2, b=0.75)
    model.index(bm25s_tokens([text for _, text in documents(corpus)]), show_progress=False)
    model.save(index)


def bm25s_open(index):
    import bm25s
    model = bm25s.BM25.load(index)
    model.backend = "numba"
    model.activate_numba_scorer()
    return model


def bm25s_retrieve(index, topics, k, run):
    """Only for checking MAP: the index holds no docnos, so they are read from the corpus."""
    docnos = [docno for docno, _ in documents(os.environ["CORPUS"])]
    qids, texts = zip(*rows(topics))
    qids, queries = zip(*((qid, q) for qid, q in zip(qids, bm25s_tokens(list(texts), return_ids=False)) if q))
    hits, scores = bm25s_open(index).retrieve(list(queries), k=int(k), show_progress=False)
    write_run(run, ((qid, [(docnos[d], s) for d, s in zip(ds, ss) if s > 0]) for qid, ds, ss in zip(qids, hits, scores)))


def bm25s_warm(index):
    model = bm25s_open(index)
    def search(texts, k):
        queries = [query for query in bm25s_tokens(texts, return_ids=False) if query]
        return (model.retrieve(queries, k=k, n_threads=1, show_progress=False).scores > 0).sum()
    serve(lambda texts, k: lambda: search(texts, k))


def lightgbm_train(letor, model):
    """100 trees of 31 leaves from a LETOR file, reading included, by LightGBM's own fast loader."""
    import itertools, lightgbm, re, tempfile
    with tempfile.TemporaryDirectory() as folder:
        lines = open(letor).read().splitlines()
        groups = itertools.groupby(line.split(None, 2)[1] for line in lines)
        open(f"{folder}/rows.query", "w").write("".join(f"{sum(1 for _ in group)}\n" for _, group in groups))
        open(f"{folder}/rows", "w").write(re.sub(r" qid:\S+| *#.*", "", "\n".join(lines)))
        start = time.perf_counter()
        parameters = {"objective": "lambdarank", "num_leaves": 31, "learning_rate": 0.1, "num_threads": THREADS, "verbose": -1}
        lightgbm.train(parameters, lightgbm.Dataset(f"{folder}/rows"), 100).save_model(model)
        print(f"{time.perf_counter() - start:.2f} s to load and train")


globals()[f"{sys.argv[1]}_{sys.argv[2]}"](*sys.argv[3:])
