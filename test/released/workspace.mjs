// A scratch folder in which one build of whippet is used as a user would use it: through bin/ and the built package.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withoutAddedSettings } from './allowed-changes.mjs';

/** Splits a command line at spaces, except within single quotes. */
const splitWords = (line) => [...line.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word);

/** A run file has ten decimals. Longer numbers are rounded alike, since their last bits depend on the platform. */
const toTenDecimals = (number) => Number(number).toFixed(10);

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const RELEASES = here('releases');

/** Each build indexes the sample once, and later workspaces get a copy of the files. */
const sampleIndexes = new Map();

export class Workspace {
  /** `build` is the built checkout to run, and `version` is the release whose behaviour is asked for. */
  constructor(build, version) {
    this.build = build;
    this.version = version;
    this.release = join(RELEASES, version);
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), 'whippet-released-')));
    cpSync(here('inputs'), this.folder, { recursive: true });
    mkdirSync(this.path('node_modules'));
    symlinkSync(build, this.path('node_modules/whippet-ir'));
  }

  path(name) {
    return join(this.folder, name);
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8');
  }

  write(name, text) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), text);
  }

  /** Runs a program in the workspace, without any of the caller's settings for whippet or Terrier. */
  spawn(program, words, { env, ...options } = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(WHIPPET|TERRIER)_/.test(name));
    const { status, stdout, stderr, error } = spawnSync(program, words, {
      cwd: this.folder,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
      env: { ...Object.fromEntries(inherited), ...env },
      ...options,
    });
    if (error) throw error;
    return { status, stdout, stderr };
  }

  /** Runs a whippet command, which may fail. */
  attempt(line, options) {
    return this.spawn(process.execPath, [join(this.build, 'bin/whippet'), ...splitWords(line)], options);
  }

  /** Runs a whippet command that must succeed, and returns its standard output. */
  whippet(line, options) {
    const { status, stdout, stderr } = this.attempt(line, options);
    if (status !== 0) throw new Error(`"whippet ${line}" exited with ${status} in ${this.folder}:\n${stderr}`);
    return stdout;
  }

  json(line, options) {
    return JSON.parse(this.whippet(`${line} --json`, options));
  }

  /** Indexes the sample into idx, with all that any kind of search needs, and returns what index printed. */
  indexSample() {
    if (!sampleIndexes.has(this.build)) {
      const summary = this.json('index documents.trec -i idx --fields title,text --positions --store-text --jobs 1');
      const files = this.filesIn('idx').map((name) => [name, readFileSync(this.path(`idx/${name}`))]);
      sampleIndexes.set(this.build, { summary, files });
    }
    const { summary, files } = sampleIndexes.get(this.build);
    for (const [name, bytes] of files) this.write(`idx/${name}`, bytes);
    return summary;
  }

  /** Runs one of the programs in inputs/programs, which import the package, and returns the JSON that it prints. */
  program(name, argument = null) {
    const { status, stdout, stderr } = this.spawn(process.execPath, [`programs/${name}`, JSON.stringify(argument)]);
    if (status !== 0) throw new Error(`${name} exited with ${status} in ${this.folder}:\n${stderr}`);
    return JSON.parse(stdout);
  }

  /** Stands for a bulky output. The whole of it is saved as outputs/HASH, to be looked at after a failure. */
  digest(output) {
    const text = withoutAddedSettings(this.version, output).replace(/\d+\.\d{11,}/g, toTenDecimals);
    const hash = createHash('sha256').update(text).digest('hex').slice(0, 16);
    this.write(`outputs/${hash}`, text);
    const lines = text.split('\n');
    return `${hash}, ${lines.length - 1} lines: ${lines[0].slice(0, 60)}`;
  }

  /** The digest of each command's standard output, by the flags that follow `start`. */
  digests(start, endings) {
    return Object.fromEntries(endings.map((ending) => [ending, this.digest(this.whippet(`${start} ${ending}`))]));
  }

  /** The paths of all files under a folder. */
  filesIn(name) {
    const paths = readdirSync(this.path(name), { recursive: true }).sort();
    return paths.filter((path) => statSync(this.path(join(name, path))).isFile());
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
