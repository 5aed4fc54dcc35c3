// Resolves the settings of a new index, and checks them against an existing one when appending.
import type { AnalyserSettings } from '../../analysis/analyser.ts';
import { type AnalyserChoices, resolveAnalyser } from '../../analysis/settings.ts';
import { InputError, type Warn } from '../../base/errors.ts';
import { flagName } from '../../base/names.ts';
import { MAX_FIELDS } from '../../formats/documents/sink.ts';
import type { Contents, IndexLayout } from '../format/manifest.ts';

const LIMITS = ['blockSize', 'maxPosition', 'maxTokens'] as const;

/** What the user chose. Anything left out has its default, or when appending the index's own value. */
export interface IndexChoices extends AnalyserChoices, Pick<IndexLayout, (typeof LIMITS)[number]> {
  fields?: string[];
  positions?: boolean;
  storeText?: boolean;
}

export interface IndexSettings extends IndexLayout {
  analyser: AnalyserSettings;
  weightScale?: number;
}

/** When appending to `existing`, a choice that differs from that index's setting is an error. */
export async function resolveIndexSettings(
  choices: IndexChoices,
  existing: Contents | undefined,
  warn: Warn,
): Promise<IndexSettings> {
  const analyser = await resolveAnalyser(choices, existing?.analyser, warn);
  const fields = choices.fields?.map((name) => name.toLowerCase()) ?? existing?.fields ?? [];
  if (fields.length > MAX_FIELDS)
    throw new InputError(`an index has at most ${MAX_FIELDS} fields, and ${fields.length} were named`);
  const repeated = fields.find((name, i) => fields.indexOf(name) !== i);
  if (repeated) throw new InputError(`the field ${repeated} is named twice`);
  if (choices.storeText && existing && !existing.storeText)
    throw new InputError(
      'the index has no stored text. Leave --store-text out to append, or index everything again with --force.',
    );
  const storeText = choices.storeText || existing?.storeText;
  const positions = choices.positions || (existing?.positions ?? false);
  if (!positions && (choices.blockSize ?? choices.maxPosition) !== undefined)
    throw new InputError('--block-size and --max-position need --positions.');
  const settings: IndexSettings = { analyser, fields, positions, storeText };
  for (const key of LIMITS) settings[key] = choices[key] ?? existing?.[key];
  if (settings.blockSize === 1) settings.blockSize = undefined;
  const difference = existing && differenceBetween(settings, existing);
  if (!difference) return settings;
  throw new InputError(
    `${difference.flag} differs from the index (${difference.has}). Leave it out, or index the documents again with --force.`,
  );
}

/** The first setting in which two indexes differ, with the value that `other` has for it. */
export function differenceBetween(one: IndexSettings, other: IndexSettings): { flag: string; has: string } | undefined {
  const [chosen, own] = [one, other].map((settings) => ({ ...settings.analyser, ...settings }));
  if (JSON.stringify(chosen.termFilter) !== JSON.stringify(own.termFilter)) {
    const filters = own.termFilter?.map(({ name, hash }) => `${name} from the plug-in with hash ${hash}`);
    return { flag: '--term-filter', has: filters?.join(', ') ?? 'no term filter' };
  }
  for (const key of [
    'tokeniser',
    'stemmer',
    'stopwords',
    'stemFirst',
    'keepWords',
    'fields',
    'positions',
    ...LIMITS,
  ] as const) {
    if (JSON.stringify(chosen[key]) === JSON.stringify(own[key])) continue;
    const value = own[key] === 0 ? '0' : String(own[key] || '');
    const has = key === 'stopwords' ? 'another stop list' : `${key}: ${value || 'none'}`;
    return { flag: `--${flagName(key)}`, has };
  }
  return undefined;
}

/** The flag of the first option that has a value. */
export function firstFlagGiven(options: Readonly<Record<string, unknown>>): string | undefined {
  const given = Object.entries(options).find(([, value]) => (Array.isArray(value) ? value.length > 0 : value));
  return given && `--${flagName(given[0])}`;
}
