// The help text of the Terrier front.
export const USAGE = `Terrier 4.2's command line, as trec_terrier.sh FLAGS or whippet terrier FLAGS:
  -i, --index              index the files listed in etc/collection.spec
  -r, --retrieve           rank the topics of trec.topics into var/results
      -c VALUE             the model's parameter
      -q, --queryexpand    expand the queries
      --docids             write documents' numbers in place of docnos
  -e, --evaluate [RUN]     evaluate one run, or every .res file, against trec.qrels
      -p, --perquery       add each topic's values
  --printstats, --printlexicon, --printdocid, --printmeta, --printinverted, --printdirect
  --interactive            rank the queries that are typed, as interactive_terrier.sh does
  -j, -P, -H, -id, -n      accepted, though whippet needs none of them
  -Dkey=value              set a property, over etc/terrier.properties
  --print-command          show the whippet command that does the same, and stop
  -V, --version; -h, --help

Terrier 5's commands, as terrier COMMAND or whippet terrier COMMAND, with -D, -I INDEX and --print-command:
  batchindexing [FILE...]  -b (positions), -F FIELDS, -C CLASS, -s SPEC, -j, -p [THREADS]
  batchretrieve            -t TOPICS, -w MODEL, -c NAME:VALUE, -q, -s (one query a line), -o RUN, -F FORMAT, -d
  batchevaluate [RUN...]   -q QRELS, -p (each topic), -f (runs evaluated before too)
  interactive [QUERY]      -w MODEL, -c NAME:VALUE, -q, -m (matchop), -quiet
  showdocument DOCNO...    --docid, --meta, -i (in the order of the text)
  indexutil                --printlex, --printdocument, --printmeta, --printpostingfile, --printterm TERM
  structuremerger PATH1 PREFIX1 PATH2 PREFIX2 NEW_PATH NEW_PREFIX
  http [PORT], rest-singleindex [PORT]   start whippet serve on loopback, as http_terrier.sh does
  indexstats, inverted2direct
  trec_eval, jforests      each with its own flags, which --help lists

trec_setup.sh FOLDER, or whippet terrier setup FOLDER, writes etc/collection.spec and etc/terrier.properties.
TERRIER_HOME and TERRIER_ETC say where the files are.
`;

export const EXAMPLES = [
  'whippet terrier batchindexing -b corpus.trec',
  'whippet terrier batchretrieve -t topics.trec -w BM25 -c bm25.b:0.4',
  'whippet terrier -r -Dtrec.model=PL2 -c 7 --print-command',
];

export const HELP = `${USAGE}\nExamples:\n  ${EXAMPLES.join('\n  ')}\n`;
