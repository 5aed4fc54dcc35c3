// Indexing a corpus that has one document in each file, beside tar's time to read the same folder.
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FILES = 300_000;
const FILES_PER_FOLDER = 1000;
const MEMORY_MB = 200;
const TIMES_TAR = 3;

export function smallFiles(bench) {
  const [folder, file] = [bench.scratch('small-files'), bench.scratch('small-files.trec')];
  const prepared = (command) => () => {
    if (!existsSync(file)) writeDocuments(bench.corpus('docs'), folder, file);
    return command;
  };
  // The jobs take turns, so these are the times of the current round.
  const seconds = {};
  function indexJob(name, corpus, figures) {
    const output = bench.scratch(`small-files-${name}`);
    return {
      system: 'whippet',
      name,
      output,
      command: prepared(bench.command('whippet', 'index', corpus, '-i', output, '--memory', `${MEMORY_MB}M`, '--json')),
      read(stdout, measured) {
        const { documents } = JSON.parse(stdout);
        if (documents !== FILES) throw new Error(`indexed ${documents} of ${FILES} documents`);
        seconds[name] = measured.seconds;
        return figures?.();
      },
    };
  }
  const tar = {
    system: 'tar',
    // GNU tar does not read the files when its output is /dev/null, so the archive goes through a pipe.
    command: prepared(['sh', '-c', 'tar -cf - -C "$0" . | wc -c', folder]),
    read(_, measured) {
      seconds.tar = measured.seconds;
    },
  };
  const overTar = () => ({ overTar: (seconds.whippet - seconds['one file']) / seconds.tar });
  return [
    {
      title: 'Index 300,000 small files with --memory 200M',
      jobs: [tar, indexJob('one file', file), indexJob('whippet', folder, overTar)],
      targets: [
        { figure: 'overTar', kind: 'limit', must: TIMES_TAR },
        { figure: 'memory', kind: 'limit', must: MEMORY_MB },
      ],
    },
  ];
}

/** Writes the collection's first documents twice: each to a file of its own, and all to one file. */
function writeDocuments(source, folder, file) {
  let count = 0;
  for (const name of readdirSync(source).sort()) {
    if (count === FILES) return;
    const documents = readFileSync(join(source, name), 'utf8')
      .match(/<DOC>.*?<\/DOC>\n/gs)
      .slice(0, FILES - count);
    for (const document of documents) {
      const below = join(folder, String(Math.floor(count / FILES_PER_FOLDER)));
      if (count % FILES_PER_FOLDER === 0) mkdirSync(below, { recursive: true });
      writeFileSync(join(below, `${count++}.trec`), document);
    }
    appendFileSync(file, documents.join(''));
  }
}
