// Builds a Measure from a definition and the parameters, gains and cut-off that the user gave.
import { InputError } from '../base/errors.ts';
import { sameName } from '../base/names.ts';
import { type Call, formatValue, type Value } from '../notation/call.ts';
import { checkValue, type NumberParameter, resolveSetting, type Setting } from '../notation/parameters.ts';
import { ANY_GAIN, type Measure, type MeasureDefinition, rel } from './measure.ts';
import { condensed, cut } from './narrow.ts';

/** Defaults for all measures, which a measure's own parameters override: trec_eval's -l, -J and -N. */
export interface MeasureDefaults {
  level?: number;
  judgedOnly?: boolean;
  documents?: number;
  roundRecallUp?: boolean;
}

const RANK = { default: 1, about: '', integer: true, min: 1 };
const CUTOFFS = {
  optional: RANK,
  rank: RANK,
  recall: { default: 0, about: '', min: 0, max: 1 },
  multiple: { default: 1, about: '', above: 0 },
} satisfies Record<string, NumberParameter>;

/** Checks a call against its definition, and returns the resulting measure with the given `name`. */
export function instantiateMeasure(
  definition: MeasureDefinition,
  call: Call,
  name: string,
  defaults: MeasureDefaults,
): Measure {
  const given = (key: string) => call.arguments.find((each) => each.key && sameName(each.key, key));
  const gainsGiven = definition.graded ? given('gains') : undefined;
  const levelsGiven = definition.levels && given('levels');
  const cutoffGiven = definition.cutoff && call.cutoff === undefined ? given('cutoff') : undefined;
  const scalars = call.arguments.filter((each) => ![gainsGiven, levelsGiven, cutoffGiven].includes(each));
  const setting = resolveParameters(definition, { ...call, arguments: scalars }, defaults);
  const k = resolveCutoff(definition, cutoffGiven?.value ?? call.cutoff);
  const gains = parseGains(definition.name, gainsGiven?.value);
  const levels = [levelsGiven?.value ?? definition.levels?.map(String) ?? []]
    .flat()
    .map((level) => Number(checkValue(`a recall level of ${definition.name}`, CUTOFFS.recall, level)))
    .sort((a, b) => b - a);
  if (levelsGiven && levels.length === 0) throw new InputError(`${definition.name} needs at least one recall level`);

  const depth = definition.cutoff === 'rank' || definition.cutoff === 'optional' ? k : Infinity;
  const lowestGaining = gains.get(0) || [...gains.values()].some((gain) => gain < 0) ? 0 : ANY_GAIN;
  const lowestGrade = definition.lowestGrade?.(setting) ?? (definition.graded ? lowestGaining : Number(setting.rel));
  const narrow = setting.judged_only ? condensed : cut;
  return {
    name,
    depth: setting.judged_only ? Infinity : depth,
    lowestGrade: setting.judged_only ? Math.min(0, lowestGrade) : lowestGrade,
    higherIsBetter: !definition.lowerIsBetter,
    aggregation: definition.aggregation ?? 'mean',
    forTopic: (topic, subtopics) =>
      narrow(
        definition.prepare(setting, { topic, subtopics, k, gains, levels, roundRecallUp: defaults.roundRecallUp }),
        depth,
        lowestGrade,
      ),
  };
}

function resolveParameters(definition: MeasureDefinition, call: Call, defaults: MeasureDefaults): Setting {
  const { level = 1, judgedOnly = false, documents = 0 } = defaults;
  const own = definition.parameters;
  const parameters = {
    ...own,
    ...(own.rel === rel && { rel: { ...rel, default: level } }),
    ...(own.documents && { documents: { ...(own.documents as NumberParameter), default: documents } }),
    judged_only: { default: judgedOnly, about: 'drop unjudged documents first' },
  };
  const setting: Setting = resolveSetting({ ...definition, parameters }, call);
  if (setting.rejection && !setting.documents) {
    throw new InputError(
      `${definition.name}'s fourth weight needs the size of the collection. Give -N, or documents=N.`,
    );
  }
  return setting;
}

function resolveCutoff({ name, cutoff }: MeasureDefinition, given: Value | undefined): number {
  if (given === undefined) {
    if (!cutoff || cutoff === 'optional') return Infinity;
    throw new InputError(`${name} needs a cut-off, as in ${name}@${cutoff === 'rank' ? 10 : 0.5}`);
  }
  if (!cutoff) throw new InputError(`${name} takes no cut-off`);
  return Number(checkValue(`${name}'s cut-off`, CUTOFFS[cutoff], given));
}

/** Parses a list of `grade:gain` pairs. */
function parseGains(name: string, given: Value = []): Map<number, number> {
  const gains = new Map<number, number>();
  for (const pair of [given].flat()) {
    const parts = typeof pair === 'string' ? pair.split(':') : [];
    if (parts.length !== 2) throw new InputError(`${name}'s gains must look like {1:1,2:3}, not ${formatValue(given)}`);
    const grade = Number(checkValue(`a grade in ${name}'s gains`, { default: 0, about: '', integer: true }, parts[0]));
    const gain = Number(checkValue(`a gain of ${name}`, { default: 0, about: '' }, parts[1]));
    if (grade < 0 && gain !== 0) throw new InputError(`${name}: grade ${grade} means unjudged, and can have no gain`);
    if (gains.has(grade)) throw new InputError(`${name}'s gain for grade ${grade} is given twice`);
    gains.set(grade, gain);
  }
  return gains;
}
