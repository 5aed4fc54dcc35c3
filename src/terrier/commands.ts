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

const EVERYWHERE = [
  valued(['-D'], ({ properties }, text) => define(properties, text)),
  valued(['-I'], ({ properties }, path) => {
    const isFile = path.endsWith('.properties');
    properties.set('terrier.index.path', resolve(isFile ? dirname(path) : path));
    if (isFile) properties.set('terrier.index.prefix', basename(path).replace(/(\.whippet)?\.properties$/, ''));
  }),
  valued(['-P'], (_, name) => {
    throw new InputError(`-P asks for the Java package ${quoted(name)}, which whippet cannot load.`);
  }),
  switched(['-h', '--help'], changes({ action: 'help' })),
  switched(['--print-command'], changes({ printCommand: true })),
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
      valued(['-w', '--wmodel'], ({ controls }, model) => controls.set('wmodel', model)),
      valued(['-o', '--output'], sets('trec.results.file')),
      valued(['-F', '--format'], sets('trec.querying.outputformat')),
      valued(['-c', '--controls'], ({ controls }, text) => {
        for (const [name, value] of parseControls('-c', text)) controls.set(name, value);
      }),
      switched(['-s', '--singleline'], sets('trec.topics.parser', 'SingleLineTRECQuery')),
      switched(['-m', '--matchingql'], sets('trec.topics.matchopql', 'true')),
      switched(['-d', '--docids'], changes({ docids: true })),
      switched(['-q', '--queryexpansion'], ({ controls }) => controls.set('qe', 'on')),
    ],
  },
  {
    name: 'batchevaluate',
    aliases: ['be'],
    action: 'evaluate',
    takesFiles: true,
    flags: [
      valued(['-q', '--qrels'], sets('trec.qrels')),
      switched(['-p', '--perquery'], changes({ perTopic: true })),
      switched(['-f', '--force'], changes({ keepEvaluations: false })),
    ],
  },
  { name: 'indexstats', action: 'printstats', flags: [] },
  { name: 'inverted2direct', action: 'inverted2direct', flags: [switched(['-b', '--blocks'], needless)] },
  { name: 'help', action: 'help', takesFiles: true, flags: [] },
];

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
    keepEvaluations: true,
  };
  for (let i = 0; i < words.length; i++) {
    // A value may be joined to its flag: -Dkey=value, --topics=FILE.
    const [, typed, joined] = /^(--[^=]+|-.)=?(.+)?$/s.exec(words[i]) ?? [];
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
