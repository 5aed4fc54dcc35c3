// A scratch folder in which one build of whippet is used as a user would use it: through bin/ and the built package.
import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Splits a command line at spaces, except within single quotes. */
const splitWords = (line) => [...line.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word);

export class Workspace {
  /** `build` is a built checkout. `release` is a release's folder, whose inputs are copied into the workspace. */
  constructor(build, release) {
    this.build = build;
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), 'whippet-released-')));
    cpSync(join(release, 'inputs'), this.folder, { recursive: true });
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

  /** Runs a JavaScript module that imports the package, and returns the JSON that it prints. */
  program(source) {
    this.write('program.mjs', source);
    const { status, stdout, stderr } = this.spawn(process.execPath, ['program.mjs']);
    if (status !== 0) throw new Error(`program.mjs exited with ${status} in ${this.folder}:\n${stderr}`);
    return JSON.parse(stdout);
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
