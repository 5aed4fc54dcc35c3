// Writes tables of results as LaTeX floats that fit one column of a two-column paper. They need only booktabs.
import { escapeLatex, widthInEms } from './latex-text.ts';
import { EFFICIENCY_COLUMNS, type TableLayout } from './layout.ts';
import { folded, inBlocks } from './narrow.ts';
import type { ComparisonTable, TableCell, TableSet } from './tables.ts';

const MARKS = { better: '$^\\uparrow$', worse: '$^\\downarrow$' };

/** In points, as are all sizes here. ACL's columns are this wide; those of ACM, IEEE and the article class are wider. */
const COLUMN_WIDTH = 219;
/** A longer text is set as a paragraph of this width, so that two columns always fit. */
const WIDEST_CELL = 100;
const BOLD_STRETCH = 1.16;

/** The largest that fits is used. `em` exceeds `size` because small type has wider letters. `gap` is \tabcolsep. */
const FONTS = [
  { size: 9, em: 9.25, gap: 4 },
  { size: 8, em: 8.5, gap: 3 },
];

type Font = (typeof FONTS)[number];

/** A paper's column has no room for every column that a terminal shows, so fewer are shown unless some were chosen. */
export function withLatexColumns(layout: TableLayout): TableLayout {
  return {
    facts: ['unjudged', ...EFFICIENCY_COLUMNS],
    differences: ['difference', 'interval', 'adjusted-p'],
    ...layout,
  };
}

export function formatLatex(tables: TableSet, { caption, label }: TableLayout): string {
  const { main, differences, scope, marks, baseline, intervals } = tables;
  const prose = (...sentences: (string | undefined)[]) => escapeLatex(sentences.filter(Boolean).join(' '), true);
  const legend = marks ? ` ${MARKS.better} and ${MARKS.worse}: ${prose(marks)}` : '';
  const floats = [float(main, prose(caption?.replace(/[\p{L}\p{N})]$/u, '$&.'), scope) + legend, label)];
  if (differences)
    floats.push(float(differences, prose(`Differences from ${baseline}.`, intervals), label && `${label}-differences`));
  return `% Needs \\usepackage{booktabs}\n${floats.join('\n')}`;
}

/** A table that is too wide even in the smaller type is set as several blocks, one below the other. */
function float(whole: ComparisonTable, caption: string, label?: string): string {
  const table = folded(whole);
  const font = FONTS.find((each) => widthOf(table, each) <= COLUMN_WIDTH) ?? FONTS[FONTS.length - 1];
  const blocks = inBlocks(table, (block) => widthOf(block, font) <= COLUMN_WIDTH);
  return [
    '\\begin{table}',
    '  \\centering',
    `  \\caption{${caption}}`,
    ...(label ? [`  \\label{${label}}`] : []),
    `  \\fontsize{${font.size}}{${font.size + 2}}\\selectfont\\setlength{\\tabcolsep}{${font.gap}pt}`,
    blocks.map((block) => tabular(block, font)).join('\n  \\par\\medskip\n'),
    '\\end{table}\n',
  ].join('\n');
}

function tabular({ head, rows }: ComparisonTable, font: Font): string {
  const line = (cells: readonly TableCell[]) =>
    `    ${cells.map((each, i) => cell(each, i > 0, font)).join(' & ')} \\\\`;
  const body = rows.flatMap((row, r) => {
    if (row.length > 1) return line(row);
    const heading = `    \\multicolumn{${head.length}}{l}{\\itshape ${cell(row[0], false, font)}} \\\\`;
    return r === 0 ? heading : ['    \\midrule', heading];
  });
  return [
    `  \\begin{tabular}{${'l'.padEnd(head.length, 'r')}}`,
    '    \\toprule',
    line(head.map((text) => ({ text }))),
    '    \\midrule',
    ...body,
    '    \\bottomrule',
    '  \\end{tabular}',
  ].join('\n');
}

function cell(content: TableCell, isNumber: boolean, font: Font): string {
  const { text, best, mark = 'none' } = content;
  const isLong = naturalWidth(content, font) > WIDEST_CELL;
  const escaped = escapeLatex(isNumber ? text.replace(/(?<![\w.])-(?=\d)/g, '−') : text, isLong);
  if (isLong) return `\\parbox[t]{${WIDEST_CELL}pt}{\\raggedright\\strut ${escaped}\\strut}`;
  return (best ? `\\textbf{${escaped}}` : escaped) + (mark === 'none' ? '' : `\\rlap{${MARKS[mark]}}`);
}

function widthOf({ head, rows }: ComparisonTable, font: Font): number {
  const widths = head.map((text, i) => {
    const cells = [{ text }, ...rows.filter((row) => row.length > 1).map((row) => row[i])];
    return Math.min(WIDEST_CELL, Math.max(...cells.map((each) => naturalWidth(each, font))));
  });
  return widths.reduce((sum, width) => sum + width + 2 * font.gap, 0);
}

function naturalWidth({ text, best }: TableCell, { em }: Font): number {
  return widthInEms(text) * em * (best ? BOLD_STRETCH : 1);
}
