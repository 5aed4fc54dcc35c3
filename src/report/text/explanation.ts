// Presents the result of `explain`: a document's score, term by term.
import { counted, grouped } from '../../base/phrases.ts';
import type { Explanation } from '../../search/explain/explain.ts';
import { textTable } from './table.ts';

export function explanationText(explanation: Explanation): string {
  return [heading, table, footing].map((part) => part(explanation)).join('\n');
}

function heading({ docno, ranking, rank, absence }: Explanation): string {
  return `${docno} under ${ranking}: ${rank === null ? `not retrieved, as ${absence}` : `rank ${rank}`}\n`;
}

function table({ terms, fields, lengthScore, proximity, score }: Explanation): string {
  const header = ['term', 'weight', 'tf', ...fields.map(({ name }) => `in ${name}`), 'documents', 'frequency', 'score'];
  const part = (label: string, value: number) => [label, ...header.slice(2).fill(''), value.toFixed(10)];
  const rows = terms.map((term) => [
    term.term,
    String(Number(term.weight.toPrecision(4))),
    ...[term.tf, ...term.fieldTfs, term.documents, term.frequency].map(grouped),
    term.score.toFixed(10),
    [term.added && 'added by expansion', term.leftOut].filter(Boolean).join(', '),
  ]);
  const rest = [
    ...(lengthScore === undefined ? [] : [part('(smoothing)', lengthScore)]),
    ...proximity.map((stage) => part(stage.stage, stage.score)),
  ];
  return textTable([header, ...rows, ...rest, part('total', score)], 'l'.padEnd(header.length, 'r'));
}

function footing({ length, fields, collection, conditions }: Explanation): string {
  const size = (own: number, average: number) => `${grouped(own)}, against an average of ${average.toFixed(2)}`;
  return textTable([
    ['length', size(length, collection.averageLength)],
    ...fields.map((field) => [`length of ${field.name}`, size(field.length, field.averageLength)]),
    ['collection', `${counted(collection.documents, 'document')}, ${counted(collection.tokens, 'token')}`],
    ...conditions.map(({ condition, met }) => [condition, met ? 'met' : 'not met']),
  ]);
}
