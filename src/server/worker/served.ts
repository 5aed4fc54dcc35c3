// The index that one request is answered from, with what every kind of answer needs.
import { ANSERINI_ANALYSER } from '../../analysis/presets.ts';
import { InputError, type Warn } from '../../base/errors.ts';
import { sameName } from '../../base/names.ts';
import { quoted } from '../../base/phrases.ts';
import { withFewExamples, withoutNoteMark } from '../../base/warnings.ts';
import type { Index } from '../../index/read/reader.ts';
import { featureFile } from '../../learning/features/from-files.ts';
import { featureDeclarations } from '../../learning/features/list.ts';
import type { Listable } from '../../notation/catalogue.ts';
import type { OptionValues } from '../../notation/options.ts';
import { defaultsOf } from '../../notation/resolve-options.ts';
import { expansions } from '../../search/expansion/list.ts';
import { rankingOptions } from '../../search/options.ts';
import type { rankingParameters } from '../parameters.ts';

export interface ServedPlace {
  name: string;
  folder: string;
  cache: string;
  maxDepth: number;
}

type RankingInput = Partial<OptionValues<typeof rankingParameters>>;
type Notations = Pick<RankingInput, 'model' | 'expand' | 'proximity' | 'rewrite' | 'parameter'>;

const DEFAULTS = defaultsOf(rankingOptions);
/** The usage of a feature or stage that takes a path, such as `Prior(FILE)`. */
const TAKES_PATH = /\b(FILE|FOLDER|DIR|PATH)\b/;
let takingPaths: string[] | undefined;

export class Served {
  private readonly warnings = new Set<string>();

  constructor(
    readonly index: Index,
    readonly place: ServedPlace,
    private readonly hidePaths: (message: string) => string,
  ) {}

  readonly warn: Warn = (message) => void this.warnings.add(this.hidePaths(withFewExamples(withoutNoteMark(message))));

  get defaultModel(): string {
    return this.index.view.contents.analyser.tokeniser === ANSERINI_ANALYSER.tokeniser ? 'AnseriniBM25' : 'BM25';
  }

  /** The options of an operation that ranks on this index as the request asks. */
  rankingOptions<Input extends RankingInput>(input: Input) {
    refusePaths(input);
    const model = input.model ?? this.defaultModel;
    return { ...DEFAULTS, ...input, model, index: this.index, cache: this.place.cache };
  }

  /** A reply in the form of Anserini's, with any warnings. */
  reply(body: object): string {
    const warnings = this.warnings.size > 0 ? [...this.warnings] : undefined;
    return JSON.stringify({ api: 'v1', index: this.place.name, ...body, warnings });
  }
}

/** Refuses a model, stage or feature that would read a file on the server. */
export function refusePaths(notations: Notations, features: readonly string[] = []): void {
  const { model, expand, proximity = [], rewrite = [], parameter = [] } = notations;
  takingPaths ??= [...featureDeclarations(), ...expansions].flatMap(({ name, aliases = [], usage = '' }: Listable) =>
    TAKES_PATH.test(usage) ? [name, ...aliases] : [],
  );
  const names = takingPaths;
  for (const text of [model ?? '', expand ?? '', ...proximity, ...rewrite, ...parameter, ...features]) {
    const calls = text.match(/[^+(),=:]+(?=\()/g) ?? [];
    const takesPath = calls.some((call) => names.some((name) => sameName(name, call.trim())));
    // featureFile also knows Terrier's name for Prior.
    if (/[/\\]/.test(text) || takesPath || featureFile(text.trim()) !== undefined)
      throw new InputError(`${quoted(text)} names a file, which a request to a server may not do`);
  }
}
