// Turns measure names, in trec_eval's spelling or in ours, into measures.
import { InputError } from '../base/errors.ts';
import { didYouMean } from '../base/names.ts';
import { quoted } from '../base/phrases.ts';
import { parseCall, splitOutsideBrackets } from '../notation/call.ts';
import { instantiateMeasure, type MeasureDefaults } from './instantiate.ts';
import type { Measure } from './measure.ts';
import { findMeasure, measureDefinitions } from './measures.ts';
import { expandTrecName, parseTrecName, TREC_GROUPS, TREC_ORDER, type TrecRequest } from './trec-names.ts';

/** What `eval` prints: a measure, the run's tag, or the grades of the first documents as a string. */
export type ReportColumn =
  | { kind: 'measure'; name: string; measure: Measure; perTopic: boolean }
  | { kind: 'tag'; name: string }
  | { kind: 'grades'; name: string; length: number };

/** Resolves a name that stands for a single measure, such as `nDCG@10`, `ndcg_cut.10` or `ndcg_cut_10`. */
export function resolveMeasure(text: string, defaults: MeasureDefaults = {}): Measure {
  const columns = resolveColumns([text], defaults);
  if (columns.length === 1 && columns[0].kind === 'measure') return columns[0].measure;
  if (splitMeasures(text).length > 1)
    throw new InputError(
      `${quoted(text)} names several measures, and only one can be used here, such as ${columns[0].name}`,
    );
  const example = columns.find(({ kind }) => kind === 'measure')?.name ?? 'AP';
  throw new InputError(`${quoted(text)} is not one number for each topic. Name a single measure, such as ${example}.`);
}

/** Splits a list such as `AP,nDCG@10`. A comma before a number or a parameter belongs to the measure, as in `P.5,10`. */
export function splitMeasures(text: string): string[] {
  return splitOutsideBrackets(text, /,(?=\s*(?:[a-z]|11pt)[^,=(]*(?:[,(]|$))/iy);
}

/** trec_eval's measures come first, in its order, and then the others as they were given. */
export function resolveColumns(texts: readonly string[], defaults: MeasureDefaults = {}): ReportColumn[] {
  const grouped = new Set<string>();
  const requests: TrecRequest[] = [];
  const others: ReportColumn[] = [];
  for (const text of texts.flatMap(splitMeasures)) {
    const group = TREC_GROUPS.get(text);
    const request = parseTrecName(text);
    if (group) for (const name of group) grouped.add(name);
    else if (request) requests.push(request);
    else others.push(...notationColumns(text, defaults));
  }
  const trec = TREC_ORDER.flatMap((name) => {
    const own = requests.filter((request) => request.name === name);
    return (own.length === 0 && grouped.has(name) ? [{ name }] : own).flatMap((each) => trecColumns(each, defaults));
  });
  return [...new Map([...trec, ...others].map((column) => [column.name, column])).values()];
}

function trecColumns(request: TrecRequest, defaults: MeasureDefaults): ReportColumn[] {
  const { name, parameters } = request;
  if (name === 'runid') {
    if (parameters !== undefined) throw new InputError('runid takes no parameters');
    return [{ kind: 'tag', name }];
  }
  if (name === 'relstring') {
    if (!/^\d+$/.test(parameters ?? '10')) throw new InputError('relstring takes one whole number, as in relstring.20');
    return [{ kind: 'grades', name: parameters ? `${name}_${parameters}` : name, length: Number(parameters ?? 10) }];
  }
  return expandTrecName(request, defaults).map((measure) =>
    measureColumn(measure, name !== 'num_q' && measure.aggregation !== 'geometric'),
  );
}

function notationColumns(text: string, defaults: MeasureDefaults): ReportColumn[] {
  // Any measure takes cut-offs in trec_eval's manner, as Pyserini's `judged.10,100` does. `P@5,10` is a list too.
  const [, stem = '', sign, cutoffs] = /^(.+?)([._@])(\d+(?:,\d+)*)$/.exec(text) ?? [];
  const listed = findMeasure(text) || (sign === '@' && !cutoffs.includes(',')) ? undefined : findMeasure(stem);
  if (listed)
    return cutoffs.split(',').map((cutoff) => {
      const label = `${stem}${sign === '@' ? '@' : '_'}${cutoff}`;
      return measureColumn(instantiateMeasure(listed, { name: stem, arguments: [], cutoff }, label, defaults), true);
    });
  // ir_measures writes gains as a Python dictionary, which is a list in our notation.
  const call = parseCall(text.replace(/\{([^}]*)\}/g, (_, pairs: string) => `[${pairs.replace(/\s/g, '')}]`));
  const label = text.replace(/\s/g, '');
  const definition = findMeasure(call.name);
  if (definition) return [measureColumn(instantiateMeasure(definition, call, label, defaults), true)];
  const names = [...measureDefinitions.map(({ name }) => name), ...TREC_ORDER, ...TREC_GROUPS.keys()];
  const hint = TREC_ORDER.includes(call.name)
    ? ` trec_eval's names take their parameters after a dot, as in ndcg_cut.10.`
    : didYouMean(call.name.replace(/[._][\d.,]+$/, ''), names);
  throw new InputError(`there is no measure ${quoted(text)}.${hint} "whippet eval --help" lists them.`);
}

function measureColumn(measure: Measure, perTopic: boolean): ReportColumn {
  return { kind: 'measure', name: measure.name, measure, perTopic };
}
