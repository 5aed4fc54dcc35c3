// Translates Terrier's tokeniser, termpipelines and stop list properties into whippet's analyser options.
import type { AnalyserSettings } from '../analysis/analyser.ts';
import { makeTokeniser } from '../analysis/tokenisers.ts';
import { InputError, type Warn } from '../base/errors.ts';
import { listed } from '../base/phrases.ts';
import type { Home } from './home.ts';
import type { TerrierProperty } from './known-properties.ts';
import { chooseClass, type Properties } from './properties.ts';
import { readStopLists, type StopLists, stoppedBy } from './stop-lists.ts';

const SNOWBALL =
  'Danish Dutch English Finnish French German Hungarian Italian Norwegian Portuguese Romanian Russian Spanish Swedish Turkish';
const STEMMERS = new Map([
  ['PorterStemmer', 'porter'],
  ['WeakPorterStemmer', 'weak'],
  ['TRv2PorterStemmer', 'trv2'],
  ['TRv2WeakPorterStemmer', 'trv2Weak'],
  ...SNOWBALL.split(' ').map((language) => [`${language}SnowballStemmer`, language.toLowerCase()] as const),
]);
export const PIPELINE_KEYS: TerrierProperty[] = [
  'termpipelines',
  'termpipelines.skip',
  'stopwords.filename',
  'tokeniser',
  'lowercase',
  'max.term.length',
];

interface TermPipeline {
  tokeniser: string;
  stemmer: string;
  stopLists: StopLists;
  stemFirst: boolean;
  keepWords?: string[];
}

export async function pipelineOf(home: Home, version: 4 | 5, warn: Warn): Promise<TermPipeline> {
  const { properties } = home;
  const stages = properties
    .list('termpipelines')
    .map((stage) => chooseClass('termpipelines', stage, ['Stopwords', 'NoOp', ...STEMMERS.keys()]))
    .filter((stage) => stage !== 'NoOp');
  const stemmers = stages.flatMap((stage) => STEMMERS.get(stage) ?? []);
  if (stemmers.length > 1 || stages.length - stemmers.length > 1)
    throw new InputError(`termpipelines has ${listed(stages)}, and whippet supports one stop list and one stemmer.`);
  const tokeniser = tokeniserOf(properties, warn);
  const keepWords = [...new Set(properties.list('termpipelines.skip'))].sort();
  return {
    tokeniser,
    stemmer: stemmers[0] ?? 'none',
    stopLists: stages.includes('Stopwords')
      ? await readStopLists(home, makeTokeniser(tokeniser), version, warn)
      : { words: [], names: ['none'] },
    stemFirst: stages[1] === 'Stopwords',
    keepWords: keepWords.length > 0 ? keepWords : undefined,
  };
}

function tokeniserOf(properties: Properties, warn: Warn): string {
  const name = properties.choice('tokeniser', ['EnglishTokeniser', 'UTFTokeniser', 'IdentityTokeniser']);
  if (name === 'IdentityTokeniser') {
    warn("IdentityTokeniser splits at white space here. Terrier's makes one term of all the text between two tags.");
    return 'verbatim';
  }
  const [length, lowercase] = [properties.count('max.term.length', 1), properties.flag('lowercase')];
  const limits = length === 20 && lowercase ? '' : `(maxLength=${length},lowercase=${lowercase})`;
  return (name === 'EnglishTokeniser' ? 'terrier' : 'terrierUTF') + limits;
}

/** Lists how the term pipeline in the properties differs from the index's. Queries always go through the index's. */
export async function pipelineDifferences(
  home: Home,
  version: 4 | 5,
  own: AnalyserSettings,
  warn: Warn,
): Promise<string[]> {
  const pipeline = await pipelineOf(home, version, warn);
  const tokeniser = makeTokeniser(pipeline.tokeniser);
  const asked = { ...pipeline, tokeniser: tokeniser.name };
  const [askedWords, ownWords] = [pipeline.stopLists.words, stoppedBy(own.stopwords, tokeniser)];
  const differences = (['tokeniser', 'stemmer'] as const)
    .filter((part) => asked[part] !== own[part])
    .map((part) => `the ${part} is ${asked[part]}, and the index's is ${own[part]}`);
  if (askedWords.join('\n') !== ownWords.join('\n'))
    differences.push(`the stop list (${askedWords.length} words) is not the index's (${ownWords.length} words)`);
  else if (asked.stemFirst !== (own.stemFirst ?? false)) differences.push('the stages are in another order');
  if (String(asked.keepWords) !== String(own.keepWords)) differences.push("termpipelines.skip is not the index's");
  return differences;
}
