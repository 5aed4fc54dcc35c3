// The options of cross-validation and of parameter search.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { DEFAULT_SEED, MAX_SEED } from '../../base/random.ts';
import type { OptionDeclaration, OptionSet, OptionValues } from '../../notation/options.ts';
import type { FoldSource } from '../../tuning/folds.ts';
import { optimisers } from '../../tuning/optimisers/list.ts';

export const foldOptions = {
  folds: {
    type: 'text',
    value: 'N',
    replaces: ['foldFile', 'split'],
    about: 'how many folds of topics, or loo for leave-one-out (default: 5)',
  },
  foldFile: {
    type: 'path',
    value: 'FILE',
    replaces: ['folds', 'split'],
    about: 'a table of topic and fold, or JSON; the folds train and test make one split',
  },
  split: {
    type: 'number',
    value: 'SHARE',
    min: 0,
    max: 1,
    replaces: ['folds', 'foldFile'],
    about: 'train on this share of the topics and test on the rest',
  },
  seed: { type: 'integer', value: 'N', min: 0, max: MAX_SEED, default: DEFAULT_SEED, about: 'for all that is random' },
} as const satisfies OptionSet;

export const optimiserFlag = {
  type: 'text',
  value: 'NAME',
  choices: optimisers.map(({ name }) => name),
  default: 'grid',
  about: 'how settings are proposed',
} as const satisfies OptionDeclaration;

export function foldsOf(options: OptionValues<typeof foldOptions>): FoldSource {
  const { folds = '5', foldFile, split } = options;
  if ([options.folds, foldFile, split].filter((each) => each !== undefined).length > 1)
    throw new InputError('--folds, --fold-file and --split each decide the folds. Give one of them.');
  if (foldFile !== undefined) return { kind: 'file', file: foldFile };
  if (split !== undefined) return { kind: 'split', trainShare: split };
  if (/^(loo|leave-one-out)$/i.test(folds)) return { kind: 'leave-one-out' };
  if (/^\d+$/.test(folds)) return { kind: 'random', count: Number(folds) };
  throw new InputError(`--folds must be a whole number or loo, not ${quoted(folds)}. A file goes to --fold-file.`);
}
