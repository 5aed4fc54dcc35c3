// Parses the command line of Terrier 4.2's trec_terrier.sh.
import { InputError, type Warn } from '../base/errors.ts';
import { didYouMean } from '../base/names.ts';
import { listed, quoted } from '../base/phrases.ts';
import { DUMPS, define, type TerrierAction, type TerrierRequest } from './request.ts';

const SHORT = new Map([
  ['-h', 'help'],
  ['-V', 'version'],
  ['-i', 'index'],
  ['-j', 'ifile'],
  ['-P', 'parallel'],
  ['-H', 'hadoop'],
  ['-id', 'inverted2direct'],
  ['-r', 'retrieve'],
  ['-q', 'queryexpand'],
  ['-e', 'evaluate'],
  ['-p', 'perquery'],
  ['-n', 'named'],
]);
const NAMES = [...SHORT.values(), ...DUMPS, 'printstats', 'docids', 'interactive', 'print-command'];
/** If several actions are given, only the earliest in this list is done, as in Terrier. */
const ACTIONS: TerrierAction[] = [
  'help',
  'version',
  'index',
  'retrieve',
  'interactive',
  ...DUMPS,
  'printstats',
  'evaluate',
  'inverted2direct',
];
const NEEDS = { ifile: '-i', parallel: '-i', hadoop: '-i', queryexpand: '-r', docids: '-r', c: '-r', perquery: '-e' };

export function parseFlags(words: readonly string[], warn: Warn): TerrierRequest {
  const [properties, controls] = [new Map<string, string>(), new Map<string, string>()];
  const files: string[] = [];
  /** Each flag as it was typed, by its long name. */
  const given = new Map<string, string>();
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    const name = SHORT.get(word) ?? NAMES.find((each) => word === `--${each}`);
    if (name) given.set(name, word);
    else if (word.startsWith('-D')) define(properties, word.slice(2) || valueAfter(words, i++));
    else if (/^-c(?![a-z])/i.test(word)) {
      given.set('c', '-c');
      controls.set('c', word.slice(2) || valueAfter(words, i++));
    } else if (given.has('evaluate') && !word.startsWith('-')) files.push(word);
    else {
      const hint = didYouMean(
        word,
        NAMES.map((each) => `--${each}`),
      );
      throw new InputError(`there is no option ${quoted(word)}.${hint || ' --help lists them.'}`);
    }
  }
  if (given.has('queryexpand')) controls.set('qe', 'on');
  return {
    action: chooseAction(given, warn),
    version: 4,
    properties,
    controls,
    files,
    docids: given.has('docids'),
    perTopic: given.has('perquery'),
    printCommand: given.has('print-command'),
  };
}

export function valueAfter(words: readonly string[], at: number): string {
  if (at + 1 === words.length) throw new InputError(`${words[at]} needs a value.`);
  return words[at + 1];
}

function chooseAction(given: ReadonlyMap<string, string>, warn: Warn): TerrierAction {
  const [action, ...others] = ACTIONS.filter((each) => given.has(each));
  if (action === 'help' || action === 'version') return action;
  if (given.has('index') && given.has('retrieve')) throw new InputError('-i and -r cannot go together. Index first.');
  for (const [name, needed] of Object.entries(NEEDS)) {
    if (given.has(name) && !given.has(SHORT.get(needed) ?? ''))
      throw new InputError(`${given.get(name)} needs ${needed}.`);
  }
  if (action === undefined) throw new InputError('there is nothing to do. Give -i, -r or -e, or see --help.');
  if (others.length > 0) {
    const ignored = listed(others.map((each) => given.get(each) ?? each));
    warn(`as in Terrier, a command does one thing: ${given.get(action)}. Run ${ignored} as a separate command.`);
  }
  if (given.has('hadoop')) warn('whippet does not use Hadoop, and builds the index on this machine.');
  if (given.has('named')) warn(`${given.get('named')} has no effect, as in Terrier.`);
  return action;
}
