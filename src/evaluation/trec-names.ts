// Parses trec_eval's measure names, such as `P.5,10`, and its groups of measures, such as `all_trec`.
import { InputError } from '../base/errors.ts';
import { parseDecimal } from '../base/numbers.ts';
import { counted, quoted } from '../base/phrases.ts';
import type { Argument } from '../notation/call.ts';
import { formatFixed } from './decimals.ts';
import { instantiateMeasure, type MeasureDefaults } from './instantiate.ts';
import type { Measure, MeasureDefinition, TrecSpelling } from './measure.ts';
import { measureDefinitions } from './measures.ts';

const words = (text: string) => text.split(/\s+/);

const OFFICIAL = words('runid num_q num_ret num_rel num_rel_ret map gm_map Rprec bpref recip_rank iprec_at_recall P');
const ALL_TREC = [
  ...OFFICIAL,
  ...words(`relstring recall infAP gm_bpref Rprec_mult utility 11pt_avg binG G ndcg ndcg_rel Rndcg ndcg_cut map_cut
    relative_P success set_P set_relative_P set_recall set_map set_F num_nonrel_judged_ret rbp rbp_resid unj`),
];

/** trec_eval prints in this order, whatever the order of the flags. */
export const TREC_ORDER = ALL_TREC.toSpliced(ALL_TREC.indexOf('rbp'), 0, 'yaap');

export const TREC_GROUPS: ReadonlyMap<string, readonly string[]> = new Map([
  ['official', OFFICIAL],
  ['all_trec', ALL_TREC],
  ['set', words('runid num_q num_ret num_rel num_rel_ret utility set_P set_relative_P set_recall set_map set_F')],
]);

/** One of trec_eval's names, and what follows it. */
export interface TrecRequest {
  name: string;
  parameters?: string;
}

const longestFirst = TREC_ORDER.toSorted((a, b) => b.length - a.length);

/** Reads trec_eval's exact spelling, as its flag has it (`P.5,10`) or as its output does (`P_5`). */
export function parseTrecName(text: string): TrecRequest | undefined {
  if (TREC_ORDER.includes(text)) return { name: text };
  const name = longestFirst.find((each) => text.startsWith(each) && /^(\.|_([-\d.]|p=))/.test(text.slice(each.length)));
  return name === undefined ? undefined : { name, parameters: text.slice(name.length + 1) };
}

/** The measures that a request stands for. `runid` and `relstring` are text, and stand for none. */
export function expandTrecName({ name, parameters }: TrecRequest, defaults: MeasureDefaults): Measure[] {
  return measureDefinitions.flatMap((definition) => {
    const spelling = definition.trecEval.find((each) => each.name === name);
    if (!spelling) return [];
    const instantiate = (label: string, given: Argument[], cutoff?: string): Measure => {
      const measure = instantiateMeasure(definition, { name, arguments: given, cutoff }, label, defaults);
      return { ...measure, aggregation: spelling.aggregation ?? measure.aggregation };
    };
    const items = parameters?.split(',');
    if (!spelling.cutoffs) {
      return instantiate(items ? `${name}_${parameters}` : name, trecArguments(definition, spelling, items));
    }
    const fractional = definition.cutoff === 'recall' || definition.cutoff === 'multiple';
    const cutoffs = items?.map((item) => parseCutoff(name, item)) ?? spelling.cutoffs;
    return [...new Set(fractional ? cutoffs : cutoffs.map(Math.trunc))]
      .sort((a, b) => a - b)
      .map((cutoff) => instantiate(`${name}_${fractional ? formatLevel(cutoff) : cutoff}`, [], String(cutoff)));
  });
}

/** Uses two decimals as trec_eval does, or more if two would not tell different levels apart. */
function formatLevel(level: number): string {
  const text = formatFixed(level, 2);
  return Number(text) === level ? text : String(level);
}

function parseCutoff(name: string, text: string): number {
  const cutoff = parseDecimal(text);
  if (cutoff === undefined) throw new InputError(`${name}'s cut-offs must be numbers, not ${quoted(text)}`);
  return cutoff;
}

function trecArguments(definition: MeasureDefinition, spelling: TrecSpelling, items: string[] = []): Argument[] {
  const { name, positional, defaults } = spelling;
  if (items.length > 0 && definition.levels) return [{ key: 'levels', value: items }];
  if (items.length > 0 && positional) {
    if (items.length === positional.length) return items.map((value, i) => ({ key: positional[i], value }));
    throw new InputError(`${name} takes ${counted(positional.length, 'number')}, and was given ${items.length}`);
  }
  const named = new Map(Object.entries(defaults ?? {}));
  const gains: string[] = [];
  for (const item of items) {
    const [, key, value] = /^([^=]+)=(.*)$/.exec(item) ?? [];
    if (named.has(key)) named.set(key, value);
    else if (key && definition.graded) gains.push(`${key}:${value}`);
    else {
      const cutoffs = definition.trecEval.find((each) => each.cutoffs);
      const hint = cutoffs ? ` For a cut-off use ${cutoffs.name}.10.` : '';
      throw new InputError(`${name} has no parameter ${quoted(item)}.${hint}`);
    }
  }
  const given = Array.from(named, ([key, value]): Argument => ({ key, value }));
  return gains.length > 0 ? [...given, { key: 'gains', value: gains }] : given;
}
