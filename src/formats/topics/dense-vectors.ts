// Finds the dense vectors that topics carry, and takes them out of the parts from which the query text is chosen.
import { InputError } from '../../base/errors.ts';
import { columnName } from '../input/table.ts';
import type { TopicRecord } from './format.ts';

const VECTOR_NAMES = ['vector', 'embedding', 'emb', 'queryvec'];
const NUMBERS = /^\s*\[?[-+\d.e,\s]+\]?\s*$/i;

/** Numbers and nothing else, with fractions among them: in brackets, or too many to be a query. */
export function isDenseVector(text: string): boolean {
  return NUMBERS.test(text) && (text.match(/\d\.\d/g)?.length ?? 0) >= (text.includes('[') ? 1 : 8);
}

/** Removes the part that holds the vectors, if there is one. Returns its name, and each record's vector. */
export function takeDenseVectors(records: TopicRecord[], fields: readonly string[], file: string) {
  const textsOf = (name: string) => records.map(({ parts }) => parts.get(name) ?? '');
  const isList = (text: string) => isDenseVector(text) || (NUMBERS.test(text) && text.includes('['));
  const only = records[0].parts.size === 1 ? [...records[0].parts.keys()] : [];
  const name =
    [...fields.map(columnName), ...only].find((each) => textsOf(each).every(isDenseVector)) ??
    VECTOR_NAMES.find((each) => textsOf(each).some(isList));
  if (name === undefined) return undefined;
  const vectors = textsOf(name).map((text, i) => {
    records[i].parts.delete(name);
    const vector = text.match(/[^\s,[\]]+/g)?.map(Number);
    if (!vector || vector.every(Number.isFinite)) return vector;
    throw new InputError("this topic's vector holds something other than finite numbers.", {
      file,
      line: records[i].line,
    });
  });
  return { name, vectors };
}
