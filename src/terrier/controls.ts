// Parses and checks Terrier's controls, which are the `name:value` settings of one retrieval.
import { InputError } from '../base/errors.ts';
import { quoted } from '../base/phrases.ts';
import type { Properties } from './properties.ts';
import type { TerrierRequest } from './request.ts';

/** Stages of Terrier 5 that whippet always runs, or that change no ranking. */
const ALWAYS_ON = ['parsecontrols', 'parseql', 'applypipeline', 'terrierql', 'localmatching', 'filters', 'decorate'];
const SUPPORTED =
  /^(wmodel|labels|qe|qemodel|qe_fb_docs|qe_fb_terms|c|(bm25|tf_idf)\.(b|k_1)|bm25\.k_3|dfr\.c|dirichletlm\.mu|hiemstra_lm\.lambda)$/;

export function parseControls(subject: string, text: string): [string, string][] {
  // A comma inside brackets belongs to a model's arguments.
  const pairs = text.split(/;|,(?![^(]*\))/).filter((pair) => pair.trim() !== '');
  return pairs.map((pair) => {
    const at = pair.search(/[:=]/);
    if (at < 0) throw new InputError(`${subject} takes name:value pairs, and was given ${quoted(pair)}`);
    return [pair.slice(0, at).trim(), pair.slice(at + 1).trim()];
  });
}

export const isOn = (value: string | undefined) => value !== undefined && !/^(off|false)$/i.test(value);

/** The command line's controls override querying.default.controls. trec.model also overrides a model named there. */
export function controlsOf(request: Pick<TerrierRequest, 'controls'>, properties: Properties): Map<string, string> {
  const key = 'querying.default.controls';
  const defaults = new Map(parseControls(key, properties.text(key)));
  if (properties.has('trec.model')) defaults.delete('wmodel');
  const controls = new Map([...defaults, ...request.controls]);
  for (const [name, value] of controls) {
    if (SUPPORTED.test(name) || name === 'decorate' || ALWAYS_ON.includes(name) === isOn(value)) continue;
    const subject = `the control ${name}:${value} (in ${request.controls.has(name) ? '-c' : key})`;
    throw new InputError(`${subject} would change the results, and whippet does not support it. Remove it.`);
  }
  return controls;
}
