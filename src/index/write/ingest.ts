import { isDeepStrictEqual } from 'node:util';
import type { AnalyserSettings } from '../../analysis/analyser.ts';
import { resolveAnalyser, VERBATIM } from '../../analysis/settings.ts';
import { InputError, type Warn } from '../../base/errors.ts';
import { counted, quoted } from '../../base/phrases.ts';
import { isCiff } from '../../formats/ciff/detect.ts';
import type { ReadOptions } from '../../formats/corpus/piece.ts';
import { vectorKinds } from '../../formats/documents/json/term-vectors.ts';
import type { Runner } from '../../jobs/task.ts';
import type { Contents } from '../format/manifest.ts';
import { firstFlagGiven, type IndexChoices, type IndexSettings } from './settings.ts';
import { type InvertOptions, invertCorpus, type SpillSegments } from './spill-segments.ts';

export interface IngestOptions extends InvertOptions {
  choices: IndexChoices;
  /** The index that is appended to. */
  existing: Contents | undefined;
}

/** A corpus as runs, with the index's settings, which term vectors and CIFF have a say in. */
export async function ingest(
  corpus: readonly string[],
  intake: IngestOptions,
  runner: Runner,
  warn: Warn,
): Promise<{ runs: SpillSegments; settings: IndexSettings }> {
  if (await isCiff(corpus, intake.reading.format)) return takeInCiff(corpus[0], intake, warn);
  const { settings, existing } = intake;
  const given = intake.reading.weightScale;
  if (existing?.weightScale !== undefined && (given ?? existing.weightScale) !== existing.weightScale)
    throw new InputError(`--weight-scale differs from the index (${existing.weightScale}). Leave it out to append.`);
  // A scale of 1 is not handed on, so that fractions are still refused unless the user asks for rounding.
  const weightScale = given ?? (existing?.weightScale === 1 ? undefined : existing?.weightScale);
  const runs = await invertCorpus(corpus, { ...intake, reading: { ...intake.reading, weightScale } }, runner, warn);
  const kinds = vectorKinds(runs.formats.map((format) => ({ format })));
  const [weighted] = kinds;
  const mixed = kinds.includes(!weighted) || (existing && weighted !== (existing.weightScale !== undefined));
  if (mixed) throw new InputError('an index holds text or term vectors, and this would mix them. Index them apart.');
  warnOfBarredFields(runs, intake.reading, warn);
  if (!weighted) return { runs, settings };
  if (!isDeepStrictEqual(await resolveAnalyser(intake.choices, VERBATIM, () => {}), VERBATIM))
    throw new InputError(
      'the terms of vectors are not analysed. Leave out the tokeniser, the stemmer and the stop list.',
    );
  return { runs, settings: { ...settings, analyser: VERBATIM, weightScale: weightScale ?? 1 } };
}

/** Naming a field does not index its text, and a model would score an empty field without a word. */
function warnOfBarredFields(
  { segments }: SpillSegments,
  { fields, tags, skipTags, textKeys }: ReadOptions,
  warn: Warn,
): void {
  const flag = firstFlagGiven({ textKeys, tags, skipTags });
  if (!flag) return;
  for (const [i, name] of fields.entries()) {
    if (name !== 'else' && segments.every(({ fieldTokens }) => fieldTokens[i] === 0))
      warn(`the field ${quoted(name)} is empty in every document. Check that ${flag} lets its text be indexed.`);
  }
}

async function takeInCiff(
  file: string,
  intake: IngestOptions,
  warn: Warn,
): Promise<{ runs: SpillSegments; settings: IndexSettings }> {
  const { settings, existing, choices } = intake;
  refuseTextOptions(intake.reading, settings);
  const [{ importCiff }, { readDescription }] = await Promise.all([
    import('../ciff/import.ts'),
    import('../ciff/description.ts'),
  ]);
  const runs = await importCiff(file, intake, warn);
  const own = readDescription(runs.description);
  if (
    existing &&
    own &&
    !(isDeepStrictEqual(own.analyser, existing.analyser) && own.weightScale === existing.weightScale)
  )
    throw new InputError("this export's analyser or weight scale differs from the index's. Index it apart.", { file });
  const analyser = own ? await resolveAnalyser(choices, own.analyser, warn) : settings.analyser;
  if (own)
    warn(
      `queries get ${describeAnalyser(analyser)}${isDeepStrictEqual(analyser, own.analyser) ? ', as' : ', not as'} in the exported index.`,
    );
  else {
    const advice = 'Match the exporter with --tokeniser, --stemmer and --stopwords, or use --tokeniser verbatim.';
    warn(
      `CIFF names no analyser, so queries get ${describeAnalyser(analyser)}. ${advice} It says ${quoted(runs.description, 200)}.`,
    );
  }
  return { runs, settings: { ...settings, analyser, weightScale: (existing ?? own)?.weightScale } };
}

function refuseTextOptions({ format: _, ...reading }: ReadOptions, { positions, storeText }: IndexSettings): void {
  const flag = firstFlagGiven({ ...reading, positions, storeText });
  if (flag)
    throw new InputError(`CIFF holds only terms, frequencies and lengths, so it cannot go into an index with ${flag}.`);
}

function describeAnalyser({ tokeniser, stemmer, stopwords }: AnalyserSettings): string {
  return `the tokeniser ${tokeniser}, the stemmer ${stemmer} and ${counted(stopwords.length, 'stop word')}`;
}
