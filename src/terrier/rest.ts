// Translates a request of Terrier 5's REST protocol into the options of a query. The server calls this.
import { InputError, type Warn } from '../base/errors.ts';
import { javaNumber } from '../formats/terrier/java-notation.ts';
import type { Contents } from '../index/format/manifest.ts';
import { controlsOf, isOn, parseControls } from './controls.ts';
import { modelOf } from './model.ts';
import { Properties } from './properties.ts';
import { expansionOf, proximityOf } from './stages.ts';

export interface RestRequest {
  query: string;
  controls?: string;
  wmodel?: string;
}

/** The controls that Terrier also reads from the text of a query. */
const CONTROL_IN_QUERY = /(?<=^|\s)(start|end|qe|qemodel):(\S+)/g;

/** `start` and `end` are the first and last ranks to return, counted from 0. */
export function translateRest(
  request: RestRequest,
  given: ReadonlyMap<string, string>,
  contents: Contents,
  warn: Warn,
) {
  const properties = new Properties(given);
  const own = new Map(parseControls('controls', request.controls ?? ''));
  if (request.wmodel) own.set('wmodel', request.wmodel);
  const query = request.query.replace(CONTROL_IN_QUERY, (_, name, value) => {
    own.set(name, value);
    return '';
  });
  const take = (name: string) => {
    const value = own.get(name);
    own.delete(name);
    return value;
  };
  const rank = (name: string, otherwise: number) =>
    javaNumber(name, take(name) ?? String(otherwise), { integer: true, min: 0 });
  const size = properties.count('matching.retrieved_set_size') || 1000;
  const [start, end] = [rank('start', 0), rank('end', size - 1)];
  if (end < start) throw new InputError(`the control start:${start} is beyond end:${end}`);
  for (const name of ['decorate_batch', 'c_set', 'runname', 'terrierql', 'parseql', 'parsecontrols']) take(name);
  const controls = controlsOf({ controls: own }, properties);
  const typed = controls.get('wmodel') ?? (properties.text('trec.model') || 'DPH');
  const proximity = proximityOf(properties, contents.positions);
  const options = {
    model: modelOf(typed, { properties, controls, fields: contents.fields.length, warn }).notation,
    expand: isOn(controls.get('qe')) ? expansionOf(properties, controls, 5).notation : undefined,
    proximity,
    ignoreLowIdf: properties.flag('ignore.low.idf.terms'),
    querySyntax: 'terrier',
    depth: proximity.length > 0 ? Math.max(size, end + 1) : end + 1,
  } as const;
  return { query, options, start, end };
}
