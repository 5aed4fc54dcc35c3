// Parses Terrier 5's commands and their flags.
import { basename, dirname, resolve } from 'node:path';
import { InputError } from '../base/errors.ts';
import { findNamed } from '../base/names.ts';
import { listed, quoted } from '../base/phrases.ts';
import { parseControls } from './controls.ts';
import { valueAfter } from './flags.ts';
import { define, type TerrierAction, type TerrierRequest } from './request.ts';

interface Flag {
  /** Its short form, then any long one. */
  names: string[];
  value?: 'required' | 'optional number';
  apply(request: TerrierRequest, value: string): unknown;
}

const switched = (names: string[], apply: Flag['apply']): Flag => ({ names, apply });
const valued = (names: string[], apply: Flag['apply']): Flag => ({ names, value: 'required', apply });
const sets = (key: string, fixed?: string) => (request: TerrierRequest, value: string) =>
  request.properties.set(key, fixed ?? value);
const changes = (change: Partial<TerrierRequest>) => (request: TerrierRequest) => Object.assign(request, change);
/** For a flag that changes how Terrier works but not its result, and so needs no action here. */
const needless = () => {};

const keeps = (name: string) => (request: TerrierRequest, value: string) => request.flags?.set(name, value);
/** A flag that its command reads for itself. Terrier takes a long name after one dash or two. */
const own = (name: string, short: string[] = [], kind = switched) =>
  kind([...short, `--${name}`, `-${name}`], keeps(name));

const EVERYWHERE = [
  valued(['-D'], ({ properties }, text) => define(properties, text)),
  valued(['-I'], ({ properties }, path) => {
    const isFile = path.endsWith('.properties');
    properties.set('terrier.index.path', resolve(isFile ? dirname(path) : path));
    if (isFile) properties.set('terrier.index.prefix', basename(path).replace(/(\.whippet)?\.properties$/, ''));
  }),
  valued(['-P'], (_, name) => {
    throw new InputError(
      `-P asks for the Java package ${quoted(name)}, which whippet cannot load. Its own extensions are plug-ins (docs/plugins.md).`,
    );
  }),
  switched(['-h', '--help'], changes({ action: 'help' })),
  switched(['--print-command'], changes({ printCommand: true })),
];

const QUERYING = [
  valued(['-w', '--wmodel'], ({ controls }, model) => controls.set('wmodel', model)),
  valued(['-c', '--controls'], ({ controls }, text) => {
    for (const [name, value] of parseControls('-c', text)) controls.set(name, value);
  }),
  switched(['-m', '--matchingql'], sets('trec.topics.matchopql', 'true')),
  switched(['-q', '--queryexpansion'], ({ controls }) => controls.set('qe', 'on')),
];

const COMMANDS: { name: string; aliases?: string[]; action: TerrierAction; takesFiles?: boolean; flags: Flag[] }[] = [
  {
    name: 'batchindexing',
    aliases: ['bi'],
    action: 'index',
    takesFiles: true,
    flags: [
      switched(['-b', '--blocks'], sets('block.indexing', 'true')),
      valued(['-C', '--collection'], sets('trec.collection.class')),
      valued(['-F', '--fields'], sets('FieldTags.process')),
      valued(['-s', '--spec'], ({ properties }, file) => properties.set('collection.spec', resolve(file))),
      switched(['-j', '--singlepass'], needless),
      {
        names: ['-p', '--parallel'],
        value: 'optional number',
        apply: (request, jobs) => Object.assign(request, { jobs }),
      },
    ],
  },
  {
    name: 'batchretrieve',
    aliases: ['batchretrieval', 'br'],
    action: 'retrieve',
    flags: [
      valued(['-t', '--topics'], sets('trec.topics')),
      valued(['-o', '--output'], sets('trec.results.file')),
      valued(['-F', '--format'], sets('trec.querying.outputformat')),
      switched(['-s', '--singleline'], sets('trec.topics.parser', 'SingleLineTRECQuery')),
      switched(['-d', '--docids'], changes({ docids: true })),
      ...QUERYING,
    ],
  },
  { name: 'interactive', action: 'interactive', takesFiles: true, flags: [...QUERYING, own('quiet')] },
  {
    name: 'batchevaluate',
    aliases: ['be'],
    action: 'evaluate',
    takesFiles: true,
    flags: [
      valued(['-q', '--qrels'], sets('trec.qrels')),
      switched(['-p', '--perquery'], changes({ perTopic: true })),
      valued(['-e'], ({ files }, run) => files.push(run)),
      switched(['-j', '--jtreceval'], needless),
      switched(['-f', '--force'], changes({ keepEvaluations: false })),
    ],
  },
  { name: 'indexstats', action: 'printstats', flags: [] },
  { name: 'inverted2direct', action: 'inverted2direct', flags: [switched(['-b', '--blocks'], needless)] },
  {
    name: 'showdocument',
    aliases: ['sd'],
    action: 'showdocument',
    takesFiles: true,
    flags: [
      own('docid'),
      own('meta'),
      own('inorder', ['-i']),
      valued(['-k', '--metakey'], (_, key) => {
        if (key !== 'docno') throw new InputError(`whippet stores the docno, and no metadata named ${quoted(key)}.`);
      }),
    ],
  },
  {
    name: 'indexutil',
    action: 'indexutil',
    takesFiles: true,
    flags: [
      ...['printlex', 'printdocument', 'printlist', 'printmeta', 'printpostingfile'].map((name) => own(name)),
      ...['printterm', 'printposting', 'printlistentry'].map((name) => own(name, [], valued)),
      own('structure', ['-s'], valued),
      own('json', ['-j']),
    ],
  },
  { name: 'structuremerger', action: 'merge', takesFiles: true, flags: [] },
  { name: 'http', action: 'serve', takesFiles: true, flags: [] },
  { name: 'rest-singleindex', action: 'serve', takesFiles: true, flags: [] },
  { name: 'help', aliases: ['help-aliases'], action: 'help', takesFiles: true, flags: [] },
];

/** Terrier 5 takes -D before the command too. This moves those words to just after it. */
export function commandFirst(words: readonly string[]): readonly string[] {
  let at = 0;
  while (words[at]?.startsWith('-D')) at += words[at] === '-D' ? 2 : 1;
  if (at >= words.length || words[at].startsWith('-')) return words;
  return [words[at], ...words.slice(0, at), ...words.slice(at + 1)];
}

export function parseCommand([name, ...words]: readonly string[]): TerrierRequest {
  const command = findNamed('Terrier command', COMMANDS, name);
  const flags = [...command.flags, ...EVERYWHERE];
  const { action } = command;
  const request: TerrierRequest = {
    action,
    version: 5,
    properties: new Map(),
    controls: new Map(),
    files: [],
    flags: new Map(),
    keepEvaluations: true,
  };
  for (let i = 0; i < words.length; i++) {
    // A value may be joined to its flag: -Dkey=value, --topics=FILE.
    const isWhole = flags.some(({ names }) => names.includes(words[i]));
    const [, typed, joined] = (isWhole ? /(.+)/ : /^(--[^=]+|-.)=?(.+)?$/s).exec(words[i]) ?? [];
    const flag = flags.find(({ names, value }) => names.includes(typed) && (value || joined === undefined));
    if (flag?.value === 'required') flag.apply(request, joined ?? valueAfter(words, i++));
    else if (flag) flag.apply(request, joined ?? (flag.value && /^\d+$/.test(words[i + 1]) ? words[++i] : ''));
    else if (typed === undefined && command.takesFiles) request.files.push(words[i]);
    else {
      const takes = listed(flags.map(({ names }) => names[0]));
      throw new InputError(`${command.name} does not take ${quoted(words[i])}. It takes ${takes}.`);
    }
  }
  return request;
}
