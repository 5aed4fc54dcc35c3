// Presents the result of `eval`, in trec_eval's layout or as JSON.
import { printable } from '../../base/phrases.ts';
import { formatFixed } from '../../evaluation/decimals.ts';
import type { ReportColumn } from '../../evaluation/resolve.ts';

export interface MeasuredValue {
  column: ReportColumn;
  value: number | string;
}

/** The values of one run. A part that was not asked for is absent. */
export interface RunReport {
  file: string;
  tag: string;
  topics?: { topic: string; cells: MeasuredValue[] }[];
  summary?: MeasuredValue[];
}

/**
 * trec_eval's layout. Where there are several runs, a `run` line with the file's name opens each. Control characters
 * are escaped in that name and in the tag. Topic ids are data for other programs, and are escaped only `onTerminal`.
 */
export function* formatReports(reports: readonly RunReport[], onTerminal = false): Generator<string> {
  const line = (name: string, topic: string, text: string) => `${name.padEnd(22)}\t${topic}\t${text}\n`;
  const lines = (topic: string, cells: MeasuredValue[]) =>
    cells.map((cell) => line(cell.column.name, topic, formatCell(cell))).join('');
  for (const { file, topics = [], summary = [] } of reports) {
    let text = reports.length > 1 ? line('run', 'all', printable(file)) : '';
    for (const { topic, cells } of topics) {
      text += lines(onTerminal ? printable(topic) : topic, cells);
      if (text.length < 1 << 16) continue;
      yield text;
      text = '';
    }
    yield text + lines('all', summary);
  }
}

function formatCell({ column, value }: MeasuredValue): string {
  if (typeof value === 'string') return column.kind === 'grades' ? `'${value}'` : printable(value);
  return column.kind === 'measure' && column.measure.aggregation === 'sum' ? String(value) : formatFixed(value, 4);
}

export function formatReportsAsJson(reports: readonly RunReport[]): string {
  const runs = reports.map(({ file, tag, topics, summary }) => ({
    file,
    tag,
    measures: summary && valuesByName(summary),
    topics: topics?.map(({ topic, cells }) => ({ topic, measures: valuesByName(cells) })),
  }));
  return `${JSON.stringify({ runs }, null, 2)}\n`;
}

export function valuesByName(cells: readonly MeasuredValue[]): Record<string, number | string> {
  return Object.fromEntries(cells.map(({ column, value }) => [column.name, value]));
}
