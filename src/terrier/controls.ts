// Parses and checks Terrier's controls, which are the `name:value` settings of one retrieval.
import { InputError } from '../base/errors.ts';
import { quoted } from '../base/phrases.ts';
import type { QuerySyntax } from '../search/query/query.ts';
import type { Properties } from './properties.ts';
import type { TerrierRequest } from './request.ts';

/** Stages of Terrier 5 that whippet always runs. */
const ALWAYS_ON = ['localmatching', 'filters'];
/** The stages that read Terrier's query language. They may be off only where matchop takes their place. */
const QUERY_LANGUAGE = ['terrierql', 'parsecontrols', 'parseql'];
const SUPPORTED = new RegExp(
  `^(${[
    'wmodel|labels|end|decorate|decorate_batch|c_set|matchopql|applypipeline|sd',
    'qe|qemodel|qe_fb_docs|qe_fb_terms|rm1|rm3|rm3\\.lambda',
    'c|[wc]\\.\\d+|(bm25|tf_idf)\\.(b|k_1)|bm25\\.k_3|dfr\\.c|dirichletlm\\.mu|hiemstra_lm\\.lambda',
  ].join('|')})$`,
);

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
  if (properties.flag('trec.topics.matchopql')) controls.set('matchopql', 'on');
  for (const [name, value] of controls) {
    if (SUPPORTED.test(name) || (name === 'start' && value === '0')) continue;
    if (
      QUERY_LANGUAGE.includes(name)
        ? isOn(value) || isOn(controls.get('matchopql'))
        : ALWAYS_ON.includes(name) === isOn(value)
    )
      continue;
    const subject = `the control ${name}:${value} (in ${request.controls.has(name) ? '-c' : key})`;
    throw new InputError(`${subject} would change the results, and whippet does not support it. Remove it.`);
  }
  return controls;
}

/** The query syntax that the controls ask for. `isPlain` says that the topics' parser removes every operator. */
export function syntaxOf(controls: ReadonlyMap<string, string>, version: 4 | 5, isPlain: boolean): QuerySyntax {
  if (isPlain && isOn(controls.get('matchopql')))
    throw new InputError('-m needs one query on each line, and this parser of topics removes the operators. Add -s.');
  if (!isOn(controls.get('applypipeline') ?? 'on')) {
    if (isOn(controls.get('matchopql'))) return 'matchop-analysed';
    throw new InputError('the control applypipeline:off needs -m. In the query language, put it inside each query.');
  }
  if (isOn(controls.get('matchopql'))) return 'matchop';
  if (version === 4) return isPlain ? 'plain' : 'terrier';
  return isPlain ? 'terrier5-plain' : 'terrier5';
}
