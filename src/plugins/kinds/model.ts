// Adds a plug-in's weighting model, or its scorer of whole documents.
import { requireFields } from '../../models/fields.ts';
import { models } from '../../models/list.ts';
import type { Collection, FieldModelDeclaration, ModelDeclaration, ModelFamily, Term } from '../../models/model.ts';
import type { Setting } from '../../notation/parameters.ts';
import { scorers, type WholeDocument } from '../../search/scan/scorer.ts';
import { type Declared, extend, type Heading } from '../declared.ts';
import { scoreNames } from './feature.ts';
import { findMonotonicityViolation } from './monotone.ts';

export function addModel(declared: Declared): void {
  const byField = declared.has('weighFields');
  const keys = byField ? ['weighFields'] : ['weigh', 'monotone'];
  const heading = declared.heading(['parameters', ...keys, 'lengthPart', 'caution'], scoreNames());
  extend(models, byField ? fieldModel(declared, heading) : plainModel(declared, heading));
}

function fieldModel(declared: Declared, heading: Heading): ModelFamily {
  const weighFields = declared.method('weighFields');
  const declaration: FieldModelDeclaration = {
    ...heading,
    ...sharedParts(declared),
    hasNonlinearWeight: true,
    weighFields: (setting, term, collection) =>
      declared.numeric(
        weighFields(setting, term, collection),
        'weighFields',
        (tfs: ArrayLike<number>, lengths: ArrayLike<number>) =>
          `for "${term.text}" at tf ${Array.from(tfs)} in fields of length ${Array.from(lengths)}`,
      ),
  };
  return {
    ...heading,
    usage: heading.name,
    specialise(call, fields) {
      requireFields(heading.name, fields);
      return { declaration, call };
    },
  };
}

function plainModel(declared: Declared, heading: Heading): ModelDeclaration {
  const [weigh, claim] = [declared.method('weigh'), declared.optionalMethod('monotone')];
  const { lengthPart, caution } = sharedParts(declared);
  const model: ModelDeclaration = {
    ...heading,
    hasNonlinearWeight: true,
    lengthPart,
    caution,
    weigh: (setting, term, collection) =>
      declared.numeric(
        weigh(setting, term, collection),
        'weigh',
        (tf, length) => `for "${term.text}" at tf ${tf} in a document of length ${length}`,
      ),
  };
  if (!claim) return model;

  // A search or a sweep asks about each term twice, for a warning and for score bounds, so the result of the check is
  // kept.
  const verdicts = new WeakMap<Term, { setting: Setting; holds: boolean; breach?: string }>();
  function judge(setting: Setting, term: Term, collection: Collection) {
    const known = verdicts.get(term);
    if (known?.setting === setting) return known;
    const claimed = claim?.(setting, term, collection);
    if (typeof claimed !== 'boolean') throw declared.wrong('monotone', 'true or false', claimed);
    const breach = claimed ? findMonotonicityViolation(model, setting, term, collection) : undefined;
    const verdict = { setting, holds: claimed && !breach, breach };
    verdicts.set(term, verdict);
    return verdict;
  }
  return {
    ...model,
    monotone: (setting, term, collection) => judge(setting, term, collection).holds,
    caution(setting, term, collection) {
      const { breach } = judge(setting, term, collection);
      const own = caution?.(setting, term, collection);
      if (!breach) return own;
      const { message } = declared.fault(`claims to be monotone, but ${breach}. Such terms are scored exhaustively`);
      return own ? `${own}; ${message}` : message;
    },
  };
}

function sharedParts(declared: Declared) {
  const [lengthPart, caution] = [declared.optionalMethod('lengthPart'), declared.optionalMethod('caution')];
  return {
    lengthPart:
      lengthPart &&
      ((setting: Setting, terms: readonly Term[], collection: Collection) =>
        declared.numeric(lengthPart(setting, terms, collection), 'lengthPart', (length) => `for the length ${length}`)),
    caution:
      caution &&
      ((setting: Setting, term: Term, collection: Collection) => {
        const message = caution(setting, term, collection);
        return message ? String(message) : undefined;
      }),
  };
}

export function addScorer(declared: Declared): void {
  const heading = declared.heading(['parameters', 'score'], scoreNames());
  const score = declared.method('score');
  extend(scorers, {
    ...heading,
    score: (setting, query, collection) =>
      declared.numeric(
        score(setting, query, collection),
        'score',
        ({ docno }: WholeDocument) => `for document ${docno} in topic ${query.id}`,
      ),
  });
}
