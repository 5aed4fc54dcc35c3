// Writes a comparison of systems as LaTeX tables.
import { printable } from '../../base/phrases.ts';
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import { type ComparisonTable, legend, type TableCell, tablesOf } from './tables.ts';

const MARKS = { better: '$^\\uparrow$', worse: '$^\\downarrow$' };
const WORDS = new Map([
  ['\\', '\\textbackslash{}'],
  ['~', '\\textasciitilde{}'],
  ['^', '\\textasciicircum{}'],
  ['<', '\\textless{}'],
  ['>', '\\textgreater{}'],
  ['|', '\\textbar{}'],
]);

/** The table environments need only the booktabs package. */
export function formatLatex(comparison: Comparison): string {
  const { scope, marks } = legend(comparison);
  const captions = [
    marks ? `${scope} ${MARKS.better} and ${MARKS.worse}: ${escapeLatex(marks)}` : scope,
    `Differences from ${escapeLatex(comparison.systems[0].name)}.`,
  ];
  const floats = tablesOf(comparison).map((table, i) => float(table, captions[i]));
  return `% Needs \\usepackage{booktabs}\n${floats.join('\n')}`;
}

function float({ head, labels, rows }: ComparisonTable, caption: string): string {
  const line = (cells: string[]) => `    ${cells.join(' & ')} \\\\`;
  return [
    '\\begin{table}',
    '  \\centering\\small',
    `  \\caption{${caption}}`,
    `  \\begin{tabular}{${'l'.repeat(labels).padEnd(head.length, 'r')}}`,
    '    \\toprule',
    line(head.map(escapeLatex)),
    '    \\midrule',
    ...rows.map((row) => line(row.map((each, i) => cell(each, i >= labels)))),
    '    \\bottomrule',
    '  \\end{tabular}',
    '\\end{table}\n',
  ].join('\n');
}

function cell({ text, best, mark = 'none' }: TableCell, numeric: boolean): string {
  const escaped = numeric ? escapeLatex(text).replace(/(?<![\w.])-(?=\d)/g, '$$-$$') : escapeLatex(text);
  return (best ? `\\textbf{${escaped}}` : escaped) + (mark === 'none' ? '' : `\\rlap{${MARKS[mark]}}`);
}

function escapeLatex(text: string): string {
  return (
    printable(text)
      .replace(/[\\~^<>|&%$#_{}]/g, (sign) => WORDS.get(sign) ?? `\\${sign}`)
      // Empty braces stop TeX from joining pairs such as -- into one sign, and from reading a leading [ or * as an
      // argument of the previous row's \\.
      .replace(/([-`',])(?=\1)|[!?](?=`)/g, '$&{}')
      .replace(/^\s*[[*]/, '{}$&')
  );
}
