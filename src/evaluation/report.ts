import type { Warn } from '../base/errors.ts';
import { printable } from '../base/phrases.ts';
import { readQrels } from '../formats/qrels/read.ts';
import { formatFixed } from './decimals.ts';
import { evaluate } from './evaluate.ts';
import type { MeasureDefaults } from './instantiate.ts';
import { judgeRunFile } from './judge.ts';
import type { JudgedRanking } from './measure.ts';
import { type ReportColumn, resolveColumns } from './resolve.ts';

export interface ReportOptions extends MeasureDefaults {
  complete: boolean;
  depth?: number;
  measures: readonly string[];
  perTopic: boolean;
  summary: boolean;
}

type Cell = { column: ReportColumn; value: number | string };

/** What `eval` says of one run. A part that was not asked for is absent. */
export interface RunReport {
  file: string;
  tag: string;
  topics?: { topic: string; cells: Cell[] }[];
  summary?: Cell[];
}

/** Evaluates every run before anything is printed, so that a bad one leaves no partial output. */
export async function reportRuns(
  qrelsFile: string,
  files: readonly string[],
  options: ReportOptions,
  warn: Warn,
): Promise<RunReport[]> {
  const columns = resolveColumns(options.measures, options);
  const measures = columns.flatMap((column) => (column.kind === 'measure' ? column.measure : []));
  const position = new Map(measures.map((measure, m) => [measure, m]));
  const qrels = await readQrels(qrelsFile, warn);
  const reports: RunReport[] = [];
  for (const file of files) {
    const run = await judgeRunFile(file, qrels, warn, options.depth);
    const { topics, rankings, values, summary } = evaluate(qrels, run, measures, warn, options);
    const topicCell = (column: ReportColumn, t: number): Cell | [] => {
      if (column.kind === 'grades')
        return { column, value: gradeString(rankings[t], column.length, options.judgedOnly) };
      if (column.kind === 'tag' || !column.perTopic) return [];
      return { column, value: values[position.get(column.measure) as number][t] };
    };
    const summaryCell = (column: ReportColumn): Cell | [] => {
      if (column.kind === 'grades') return [];
      return { column, value: column.kind === 'tag' ? run.tag : summary[position.get(column.measure) as number] };
    };
    reports.push({
      file,
      tag: run.tag,
      topics: options.perTopic
        ? topics.map((topic, t) => ({ topic, cells: columns.flatMap((column) => topicCell(column, t)) }))
        : undefined,
      summary: options.summary ? columns.flatMap(summaryCell) : undefined,
    });
  }
  return reports;
}

/** trec_eval's relstring: a digit for a grade, `>` above 9, `.` for a negative grade and `-` for none. */
function gradeString({ ranks, grades, count, retrieved }: JudgedRanking, length: number, judgedOnly = false): string {
  const marks = Array<string>(retrieved).fill('-');
  for (let i = 0; i < count; i++) marks[ranks[i] - 1] = grades[i] < 0 ? '.' : grades[i] > 9 ? '>' : String(grades[i]);
  return (judgedOnly ? marks.filter((mark) => mark !== '-' && mark !== '.') : marks).slice(0, length).join('');
}

/**
 * trec_eval's layout. Where there are several runs, a `run` line with the file's name opens each. Control characters
 * are escaped in that name and in the tag. Topic ids are data for other programs, and are escaped only `onTerminal`.
 */
export function* formatReports(reports: readonly RunReport[], onTerminal = false): Generator<string> {
  const line = (name: string, topic: string, text: string) => `${name.padEnd(22)}\t${topic}\t${text}\n`;
  const lines = (topic: string, cells: Cell[]) =>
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

function formatCell({ column, value }: Cell): string {
  if (typeof value === 'string') return column.kind === 'grades' ? `'${value}'` : printable(value);
  return column.kind === 'measure' && column.measure.aggregation === 'sum' ? String(value) : formatFixed(value, 4);
}

export function formatReportsAsJson(reports: readonly RunReport[]): string {
  const byName = (cells: Cell[]) => Object.fromEntries(cells.map(({ column, value }) => [column.name, value]));
  const runs = reports.map(({ file, tag, topics, summary }) => ({
    file,
    tag,
    measures: summary && byName(summary),
    topics: topics?.map(({ topic, cells }) => ({ topic, measures: byName(cells) })),
  }));
  return `${JSON.stringify({ runs }, null, 2)}\n`;
}
