// Reads Terrier's controls inside a query, such as `qe:on`, which change the search for that query alone.
import { sameName } from '../../base/names.ts';
import type { Index } from '../../index/read/reader.ts';
import type { QueryControls } from './query.ts';
import { type Clause, queryError } from './syntax.ts';

const SWITCH = { values: /^(on|off|true|false)$/i, expected: 'on or off' };
const CONTROLS = new Map([
  ['qe', SWITCH],
  ['applypipeline', SWITCH],
  ['qemodel', { values: /^(Bo1|Bo2|KL|KLComplete|BA)$/i, expected: 'Bo1, Bo2, KL, KLComplete or BA' }],
  ['start', { values: /^0$/, expected: 'only 0' }],
  ['end', { values: /^\d+$/, expected: 'the last rank, counted from 0' }],
]);

/** Separates the controls from the other clauses. A field of the index with a control's name remains a field. */
export function takeControls(
  index: Index,
  text: string,
  all: readonly Clause[],
): { clauses: Clause[]; controls?: QueryControls; isAnalysed: boolean } {
  const given = new Map<string, string>();
  const clauses = all.filter(({ field = '', kind, sign, text: value, at }) => {
    const name = field.toLowerCase();
    const control = CONTROLS.get(name);
    const isField = index.view.contents.fields.some((own) => sameName(own, field));
    if (!control || isField || kind !== 'word' || sign) return true;
    if (!control.values.test(value)) throw queryError(text, at, `the control ${name} takes ${control.expected}`);
    given.set(name, value);
    return false;
  });
  const isOn = (name: string) => (given.has(name) ? /^(on|true)$/i.test(given.get(name) ?? '') : undefined);
  const controls = {
    expands: isOn('qe'),
    expansion: given.get('qemodel'),
    depth: given.has('end') ? Number(given.get('end')) + 1 : undefined,
  };
  const hasAny = Object.values(controls).some((value) => value !== undefined);
  return { clauses, controls: hasAny ? controls : undefined, isAnalysed: isOn('applypipeline') === false };
}
