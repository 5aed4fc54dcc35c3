// The user's choices of what a table shows: its columns, digits, caption, label and display names.
import { InputError } from '../../base/errors.ts';
import { didYouMean, sameName } from '../../base/names.ts';
import { listed, quoted } from '../../base/phrases.ts';

const FACT_COLUMNS = ['unjudged', 'topics', 'depth'] as const;
/** An experiment adds these when it shows each system's index size and latency. */
const EFFICIENCY_COLUMNS = ['index', 'search'] as const;
export const DIFFERENCE_COLUMNS = ['difference', 'interval', 'won', 'lost', 'tied', 'p', 'adjusted-p'] as const;
export const MEAN_COLUMN = 'mean';

export type DifferenceColumn = (typeof DIFFERENCE_COLUMNS)[number];

/** A list that is absent means the format's usual columns of that kind. */
export interface TableLayout {
  /** Positions among the comparison's measures. */
  measures?: readonly number[];
  facts?: readonly string[];
  differences?: readonly DifferenceColumn[];
  /** The names of collections, and perhaps `MEAN_COLUMN`. */
  collections?: readonly string[];
  digits?: number;
  caption?: string;
  label?: string;
  /** What to show in place of the name of a system, a measure or a collection. */
  names?: ReadonlyMap<string, string>;
}

export interface LayoutChoices extends Pick<TableLayout, 'digits' | 'caption' | 'label'> {
  columns: readonly string[];
  /** Each is written as NAME=TEXT. */
  displayName: readonly string[];
}

/** The names that the choices may refer to. */
export interface TableSubjects {
  systems: readonly string[];
  measures: readonly string[];
  collections?: readonly string[];
  hasEfficiency?: boolean;
}

/** Checks the choices. It needs no results, so it can be called before any work. */
export function resolveLayout(choices: LayoutChoices, subjects: TableSubjects): TableLayout {
  const { digits, caption, label } = choices;
  if (label !== undefined && !/^[\w:.+/-]+$/.test(label))
    throw new InputError(`a label may hold letters, digits and any of _:.+/-, as in tab:main. Found ${quoted(label)}.`);
  const names = new Map(choices.displayName.map((each) => displayName(each, subjects)));
  // A comma inside brackets belongs to a measure's parameters.
  const columns = choices.columns.flatMap((text) => text.split(/,(?![^(]*\))/)).map((name) => name.trim());
  return { digits, caption, label, names, ...(columns.length > 0 && chooseColumns(columns, subjects)) };
}

export function shownName({ names }: TableLayout, name: string): string {
  return names?.get(name) ?? name;
}

function chooseColumns(typed: readonly string[], subjects: TableSubjects): TableLayout {
  const facts = [...FACT_COLUMNS, ...(subjects.hasEfficiency ? EFFICIENCY_COLUMNS : [])];
  const collections = subjects.collections ? [...subjects.collections, MEAN_COLUMN] : [];
  const all = [...subjects.measures, ...collections, ...facts, ...DIFFERENCE_COLUMNS];
  const chosen = typed.map((name) => {
    const found = all.find((each) => sameName(each, name));
    if (found) return found;
    const advice = `Choose among ${listed(all)}. A measure must also be given as --measure.`;
    throw new InputError(`there is no column ${quoted(name)}.${didYouMean(name, all)} ${advice}`);
  });
  const among = <T extends string>(names: readonly T[]) =>
    [...new Set(chosen)].filter((name): name is T => names.includes(name as T));
  const orAll = <T>(list: T[]) => (list.length > 0 ? list : undefined);
  return {
    measures: orAll(among(subjects.measures).map((name) => subjects.measures.indexOf(name))),
    collections: orAll(among(collections)),
    facts: among(facts),
    differences: among(DIFFERENCE_COLUMNS),
  };
}

/** Both a name and its replacement may hold "=", so the longest known name that the text starts with is taken. */
function displayName(text: string, subjects: TableSubjects): [string, string] {
  const known = [...subjects.systems, ...(subjects.collections ?? []), ...subjects.measures];
  for (let at = text.lastIndexOf('='); at > 0; at = text.lastIndexOf('=', at - 1)) {
    const typed = text.slice(0, at).trim();
    const name = known.includes(typed) ? typed : known.find((each) => sameName(each, typed));
    if (name && text.slice(at + 1).trim()) return [name, text.slice(at + 1).trim()];
  }
  throw new InputError(
    `a display name is written as NAME=TEXT, where NAME is ${listed(known, 'or')}. Found ${quoted(text)}.`,
  );
}
