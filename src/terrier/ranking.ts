// Translates Terrier's retrieval properties into the options of the retrieve or features operation.

import { InputError, type Warn } from '../base/errors.ts';
import { listed } from '../base/phrases.ts';
import { javaNumber } from '../formats/terrier/java-notation.ts';
import type { Contents } from '../index/format/manifest.ts';
import { summariseContents } from '../index/inspection.ts';
import { controlsOf, isOn, syntaxOf } from './controls.ts';
import type { Home } from './home.ts';
import { LETOR_FORMATS, learningOf, type RetrievalCall, type RetrieveChoice } from './learning.ts';
import { BM25_KEYS, type ModelChoice, modelOf } from './model.ts';
import { feedbackOf, modifiersOf } from './modifiers.ts';
import { encodingOf, notation } from './notation.ts';
import type { Properties } from './properties.ts';
import type { TerrierRequest } from './request.ts';
import { expansionOf, proximityOf, relevanceModelOf, rewritersOf } from './stages.ts';

interface Translation {
  call: RetrievalCall;
  /** The run's last column, and the start of its file's name. */
  tag: string;
  model: ModelChoice;
}

export async function translateRetrieval(
  request: TerrierRequest,
  home: Home,
  contents: Contents,
  warn: Warn,
): Promise<Translation> {
  const { properties } = home;
  const { version } = request;
  const format = properties.choice('trec.querying.outputformat', [
    'TRECDocnoOutputFormat',
    'TRECDocidOutputFormat',
    'WritableOutputFormat',
    ...LETOR_FORMATS,
  ]);
  const controls = controlsOf(request, properties);
  const typed = controls.get('wmodel') ?? (properties.text('trec.model') || (version === 4 ? 'InL2' : 'DPH'));
  const model = modelOf(typed, { properties, controls, fields: contents.fields.length, version, warn });
  const topics = topicOptions(properties, controls, version);
  const depths = depthOptions(properties, controls, version, summariseContents(contents).documents, warn);
  const { depth } = depths;
  const expansion = isOn(controls.get('qe')) ? expansionOf(properties, controls, version, { depth }) : undefined;
  // A query in the query language can switch expansion on for itself, and must then get these properties.
  const mayAsk = topics.querySyntax === (version === 4 ? 'terrier' : 'terrier5') && hasExpansionProperties(properties);
  const onRequest = mayAsk ? expansionOf(properties, controls, version, { depth, onRequest: true }) : undefined;
  const as = version === 5 ? 'terrier5' : topics.querySyntax && 'terrier4';
  const proximity = proximityOf(properties, contents.positions, { as, warn });
  if (version === 4 && BM25_KEYS.some((key) => properties.has(key)))
    warn(`${listed(BM25_KEYS)} apply as in Terrier 5. Terrier 4.2 does not read them.`);
  const info = version === 4 ? model.info + (expansion?.info ?? '') : model.name;
  const tag = (properties.text('trec.runtag') || info) + (expansion?.sizes ?? '');
  if (/[\s\p{Cc}]/u.test(tag)) throw new InputError('trec.runtag is a column of the run, so it must be one word.');
  const learning = await learningOf(home, format, controls, contents, warn);
  if (properties.list('trec.matching').some((name) => name.endsWith('FatScoringMatching'))) {
    const isPlain = properties.has('trec.model') && !controls.has('wmodel') && model.c === undefined;
    if (!isPlain || proximity.length > 0)
      throw new InputError(
        'FatScoringMatching scores the results again by trec.model at its default parameter, and whippet does not. Take it out of trec.matching.',
      );
  }
  const docids = request.docids || format === 'TRECDocidOutputFormat';
  const relevanceModel = relevanceModelOf(properties, controls, depth);
  const search = {
    rewrite: rewritersOf(controls),
    expand: relevanceModel ?? (properties.flag('qe.no.2nd.matching') ? undefined : (expansion ?? onRequest)?.notation),
    proximity,
    ignoreLowIdf: properties.flag('ignore.low.idf.terms'),
    ...depths,
  };
  const adjustments = { modify: modifiersOf(properties), ...(expansion && search.expand && feedbackOf(home)) };
  if (learning.operation === 'features' && (adjustments.modify.length > 0 || adjustments.feedbackQrels))
    throw new InputError(
      'a sample for learning cannot have Boolean or static modifiers, or feedback from qrels. Use QI:StaticFeature for a static score.',
    );
  const call: RetrievalCall =
    learning.operation === 'features'
      ? { ...learning, options: { ...topics, sample: model.notation, ...search, ...learning.options } }
      : {
          ...learning,
          options: {
            ...topics,
            model: model.notation,
            ...search,
            ...adjustments,
            ...learning.options,
            docids,
            firstRank: 0,
            tag,
          },
        };
  return { call, tag, model };
}

function hasExpansionProperties({ given }: Properties): boolean {
  return [...given.keys()].some((key) => /^(expansion\.|trec\.qe\.model|parameter\.free\.expansion)/.test(key));
}

function topicOptions(
  properties: Properties,
  controls: ReadonlyMap<string, string>,
  version: 4 | 5,
): Pick<RetrieveChoice, 'topics' | 'topicFormat' | 'querySyntax'> {
  properties.required('trec.topics', 'the file of topics');
  const topics = properties.list('trec.topics');
  const encoding = encodingOf(properties);
  const syntax = (isPlain: boolean) => {
    const chosen = syntaxOf(controls, version, isPlain);
    return chosen === 'plain' ? undefined : chosen;
  };
  if (properties.choice('trec.topics.parser', ['TRECQuery', 'SingleLineTRECQuery']) === 'SingleLineTRECQuery') {
    const ids = properties.flag('SingleLineTRECQuery.queryid.exists');
    // In Terrier 4.2 the older property supplies the default of the newer.
    const usesOlder = version === 4 && !properties.has('SingleLineTRECQuery.tokenise');
    const isPlain = properties.flag(usesOlder ? 'SingleLineTRECQuery.periods.allowed' : 'SingleLineTRECQuery.tokenise');
    return {
      topics,
      topicFormat: notation('terrierLines', { ids, encoding }, { ids: true }),
      querySyntax: syntax(isPlain),
    };
  }
  const settings = {
    doctag: properties.required('TrecQueryTags.doctag', 'a tag'),
    idtag: properties.required('TrecQueryTags.idtag', 'a tag'),
    process: properties.list('TrecQueryTags.process'),
    skip: properties.list('TrecQueryTags.skip'),
    dropLabels: properties.flag('trecquery.ignore.desc.narr.name.tokens'),
    encoding,
  };
  return {
    topics,
    topicFormat: notation('terrier', settings, { doctag: 'TOP', idtag: 'NUM', dropLabels: true }),
    querySyntax: syntax(true),
  };
}

/** In both properties, 0 means every document. In Terrier 5 the control `end`, the last rank, sets the depth. */
function depthOptions(
  properties: Properties,
  controls: ReadonlyMap<string, string>,
  version: 4 | 5,
  documents: number,
  warn: Warn,
): { depth: number; keep?: number } {
  const keys = ['matching.retrieved_set_size', 'trec.output.format.length'] as const;
  const [kept, written] = keys.map((key) => properties.count(key) || documents);
  const end = controls.has('end') ? javaNumber('end', controls.get('end') ?? '', { integer: true, min: 0 }) : undefined;
  if (end !== undefined && version === 5) {
    const depth = end + 1;
    if (written < Math.min(depth, documents) && !properties.has(keys[1]))
      warn(`${keys[1]} still cuts each ranking at ${written}, as in Terrier. Raise it with the control end.`);
    if (depth < Math.min(kept, documents) && properties.has(keys[0]))
      warn(`the control end:${end} takes the place of ${keys[0]}, as in Terrier.`);
    return { depth, keep: written < depth ? written : undefined };
  }
  if (end !== undefined && end + 1 < Math.min(kept, written, documents))
    warn(`as in Terrier 4.2, the control end does not cut a run. Set ${keys[1]}.`);
  const [larger, smaller] = kept > written ? keys : [keys[1], keys[0]];
  if (Math.min(kept, documents) !== Math.min(written, documents) && !properties.has(smaller) && properties.has(larger))
    warn(`${smaller} still cuts each ranking at ${Math.min(kept, written)}, as in Terrier. Raise it with ${larger}.`);
  return { depth: kept, keep: written < kept ? written : undefined };
}
