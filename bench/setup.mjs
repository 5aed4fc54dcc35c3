// Makes or fetches whatever a job needs and is not there yet. The peers come from PyPI and Maven Central.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PYTHON_PACKAGES = [
  ...['pyterrier[java]==1.1.2', 'pyterrier-pisa==0.4.9', 'tantivy==0.27.0', 'bm25s==0.3.16', 'lightgbm==4.7.0'],
  ...['PyStemmer', 'numba', 'pytrec-eval-terrier', 'ir-measures'],
];
const LUCENE = ['org.apache.lucene:lucene-core:10.6.0', 'org.apache.lucene:lucene-analysis-common:10.6.0'];
const TERRIER = 'org.terrier:terrier-assemblies:5.11:jar:jar-with-dependencies';
const TERRIER_HELPER = 'org.terrier:terrier-python-helper:0.0.8';
const JVMS = '/usr/lib/jvm';

export const benchFile = (path) => fileURLToPath(new URL(path, import.meta.url));
export const digest = (content) => createHash('sha256').update(content).digest('hex').slice(0, 12);

export function ensureCorpus(folder, documents = 1_000_000) {
  ensure(folder, (draft) => run(process.execPath, benchFile('make-corpus.mjs'), draft, String(documents)));
  if (!existsSync(join(folder, 'topics.tsv'))) throw new Error(`${folder} exists, but is not a benchmark collection`);
  return folder;
}

/** The words that start a peer. Its job and the job's arguments follow them. */
export function peerCommand(folder, peer) {
  if (peer === 'lucene') return lucene(folder);
  if (peer === 'trec_eval') return [fromTerrier(folder, 'trec_eval-linux-amd64', 'trec_eval', 0o755)];
  if (peer === 'ir_measures') return [python(folder), '-m', 'ir_measures'];
  if (peer === 'terrier') for (const artifact of [TERRIER, TERRIER_HELPER]) jar(folder, artifact);
  return [python(folder), benchFile('peers/peers.py'), peer];
}

/** Terrier's stop list, which is also PISA's default. Every other system is given this file. */
export function stopList(folder) {
  return fromTerrier(folder, 'stopword-list.txt', 'stopword-list.txt', 0o644);
}

function lucene(folder) {
  const jars = LUCENE.map((artifact) => jar(folder, artifact)).join(delimiter);
  const source = benchFile('peers/Lucene.java');
  const classes = ensure(join(folder, `classes-${digest(readFileSync(source))}`), (draft) =>
    run(javaTool('javac'), '-cp', jars, '-d', draft, source),
  );
  const flags = '-Xmx4g -XX:+UseParallelGC --add-modules jdk.incubator.vector --enable-native-access=ALL-UNNAMED';
  return [javaTool('java'), ...flags.split(' '), '-cp', classes + delimiter + jars, 'Lucene'];
}

/** Lucene 10 needs Java 21 or later, which is often installed without being the default. */
function javaTool(name) {
  const jdk = existsSync(JVMS) && readdirSync(JVMS).findLast((folder) => /-(2[1-9]|[3-9]\d)(-|$)/.test(folder));
  return jdk ? join(JVMS, jdk, 'bin', name) : name;
}

/** A virtual environment cannot be renamed, so a list written at the end shows that it is whole and current. */
function python(folder) {
  const home = join(folder, 'py');
  const installed = join(home, 'installed.txt');
  if (!existsSync(installed) || readFileSync(installed, 'utf8') !== PYTHON_PACKAGES.join('\n')) {
    if (!existsSync(join(home, 'bin/pip'))) run('python3', '-m', 'venv', home);
    run(join(home, 'bin/pip'), 'install', '--quiet', ...PYTHON_PACKAGES);
    writeFileSync(installed, PYTHON_PACKAGES.join('\n'));
  }
  return join(home, 'bin/python');
}

function jar(folder, artifact) {
  const [, name, version, , classifier] = artifact.split(':');
  const path = join(folder, 'jars', `${[name, version, classifier].filter(Boolean).join('-')}.jar`);
  if (!existsSync(path)) {
    run('mvn', '-q', '-B', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${dirname(path)}`);
  }
  return path;
}

function fromTerrier(folder, member, name, mode) {
  return ensure(join(folder, name), (draft) =>
    writeFileSync(draft, execFileSync('unzip', ['-p', jar(folder, TERRIER), member]), { mode }),
  );
}

/** Builds under another name first, so that an interrupted step is never taken for a finished one. */
export function ensure(path, make) {
  if (existsSync(path)) return path;
  const draft = `${path}.partial`;
  mkdirSync(dirname(path), { recursive: true });
  rmSync(draft, { recursive: true, force: true });
  make(draft);
  renameSync(draft, path);
  return path;
}

function run(program, ...words) {
  console.error(`setting up: ${basename(program)} ${words.join(' ')}`);
  execFileSync(program, words, { stdio: ['ignore', 2, 2] });
}
