"""Asks Terrier's own server and whippet's the same things through the real clients, and prints both answers as JSON.

Usage: terrier_clients.py CORPUS TOPICS INDEX_FOLDER WHIPPET_URL. One JVM holds Terrier's server and both clients.
"""
import json
import os
import socket
import sys

import pandas as pd
import pyterrier as pt

corpus, topics_file, folder, ours = sys.argv[1:]
pt.java.mavenresolver.offline()
pt.terrier.set_version("5.11")
pt.terrier.set_helper_version("0.0.8")
pt.java.init()
java = pt.java.autoclass
pt.terrier.TRECCollectionIndexer(folder, blocks=True, stopwords=None).index([corpus])
java("org.terrier.utility.ApplicationSetup").TERRIER_INDEX_PATH = folder

with socket.socket() as probe:
    probe.bind(("127.0.0.1", 0))
    theirs = f"http://127.0.0.1:{probe.getsockname()[1]}"
java("org.terrier.rest.SingleIndexRestServer").startServer(f"{theirs}/")

topics = pt.io.read_topics(topics_file).head(4)
index = pt.terrier.IndexFactory.of(folder)
local = pt.terrier.Retriever(index, wmodel="BM25")
frame = lambda *queries: pd.DataFrame([(str(i), query) for i, query in enumerate(queries)], columns=["qid", "query"])
weighted = pd.DataFrame([("1", {"otter": 2.0, "river": 0.5})], columns=["qid", "query_toks"])
PYTERRIER = {
    "DPH": (topics, {"wmodel": "DPH"}),
    "BM25": (topics, {"wmodel": "BM25", "controls": {"bm25.b": 0.4}}),
    "Bo1": (topics, {"wmodel": "DPH", "controls": {"qe": "on", "qemodel": "Bo1"}}),
    "query language": (frame("otter^2 river", "+otter -river holts", '"river bank" otter'), {"wmodel": "PL2"}),
    "rewritten by RM3": ((local >> pt.rewrite.RM3(index))(topics), {"wmodel": "BM25"}),
    "rewritten by SDM": (pt.rewrite.SDM(remove_stopwords=False)(topics), {"wmodel": "DirichletLM"}),
    "token weights": (weighted, {"wmodel": "BM25"}),
}


def by_pyterrier(url, queries, options):
    results = pt.terrier.Retriever(url, **options)(queries)
    return {qid: list(zip(rows.docno, rows.score)) for qid, rows in results.groupby("qid")}


def by_java(url):
    manager = java("org.terrier.querying.ManagerFactory")._from_(java("org.terrier.querying.IndexRef").of(url))
    rankings = {}
    for qid, query in [*zip(topics.qid, topics["query"]), ("none", "zzz")]:
        request = manager.newSearchRequest(qid, query)
        request.setControl("wmodel", "TF_IDF")
        manager.runSearchRequest(request)
        rankings[qid] = [(each.getMetadata("docno"), each.getScore()) for each in request.getResults()]
    return rankings


answers = {name: [by_pyterrier(url, *case) for url in (theirs, ours)] for name, case in PYTERRIER.items()}
answers["Java client"] = [by_java(url) for url in (theirs, ours)]
print(json.dumps(answers), flush=True)
os._exit(0)  # The server's threads would keep the JVM alive.
