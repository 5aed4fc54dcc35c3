// Writes tables of results as LaTeX floats that fit one column of a two-column paper. They need only booktabs.
import { escapeLatex, widthInEms } from './latex-text.ts';
import type { TableLayout } from './layout.ts';
import { folded, inBlocks } from './narrow.ts';
import type { ComparisonTable, TableCell, TableSet } from './tables.ts';

const MARKS = { better: '$^\\uparrow$', worse: '$^\\downarrow$' };

/** In points, as are all sizes here. ACL's columns are this wide; those of ACM, IEEE and the article class are wider. */
const COLUMN_WIDTH = 219;
/** A longer text is set as a paragraph of this width, so that two columns always fit. */
const WIDEST_CELL = 100;
/** LaTeX's own \tabcolsep. */
const USUAL_GAP = 6;
const BOLD_STRETCH = 1.16;

/**
 * `em` exceeds the font's `size` because small type has wider letters. `gap` is the least \tabcolsep, and `names` is the width at
 * which the first column wraps.
 */
const SMALL = { size: 8, em: 8.5, gap: 3, names: WIDEST_CELL };
/** The first that fits is used. */
const STYLES = [
  { size: 9, em: 9.25, gap: 4, names: WIDEST_CELL },
  SMALL,
  { ...SMALL, names: 75 },
  { ...SMALL, names: 55 },
];

type Style = typeof SMALL;

export function formatLatex(tables: TableSet, { caption, label }: TableLayout): string {
  const { main, differences, scope, marks, baseline, intervals } = tables;
  const prose = (...sentences: (string | undefined)[]) => escapeLatex(sentences.filter(Boolean).join(' '), 20);
  const legend = marks ? ` ${MARKS.better} and ${MARKS.worse}: ${prose(marks)}` : '';
  const floats = [float(main, prose(caption?.replace(/[\p{L}\p{N})]$/u, '$&.'), scope) + legend, label)];
  if (differences) {
    const head = differences.head.map((text) => (text === 'Difference' ? 'Δ' : text));
    floats.push(
      float(
        { ...differences, head },
        prose(`Differences from ${baseline}.`, intervals),
        label && `${label}-differences`,
      ),
    );
  }
  return `% Needs \\usepackage{booktabs}\n${floats.join('\n')}`;
}

/** A table that is too wide even in the smaller type is set as several blocks, one below the other. */
function float(whole: ComparisonTable, caption: string, label?: string): string {
  const table = folded(whole);
  const style = STYLES.find((each) => widthOf(table, each) <= COLUMN_WIDTH) ?? SMALL;
  const blocks = inBlocks(table, (block) => widthOf(block, style) <= COLUMN_WIDTH);
  const spare = blocks.map((block) => (COLUMN_WIDTH - widthOf(block, style)) / (2 * block.head.length));
  const gap = Math.min(USUAL_GAP, style.gap + Math.floor(2 * Math.min(...spare)) / 2);
  return [
    '\\begin{table}',
    '  \\centering',
    `  \\caption{${caption}}`,
    ...(label ? [`  \\label{${label}}`] : []),
    `  \\smallskip\\fontsize{${style.size}}{${style.size + 2}}\\selectfont\\setlength{\\tabcolsep}{${gap}pt}`,
    blocks.map((block) => tabular(block, style)).join('\n  \\par\\medskip\n'),
    '\\end{table}\n',
  ].join('\n');
}

function tabular({ head, rows }: ComparisonTable, style: Style): string {
  const line = (cells: readonly TableCell[]) =>
    `    ${cells.map((each, i) => cell(each, i > 0, style)).join(' & ')} \\\\`;
  const body = rows.flatMap((row, r) => {
    if (row.length > 1) return line(row);
    const heading = `    \\multicolumn{${head.length}}{l}{\\itshape ${cell(row[0], false, style)}} \\\\`;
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

function cell(content: TableCell, isNumber: boolean, style: Style): string {
  const { text, best, mark = 'none' } = content;
  const widest = isNumber ? WIDEST_CELL : style.names;
  const isLong = naturalWidth(content, style) > widest;
  const escaped = escapeLatex(
    isNumber ? text.replace(/(?<![\w.])-(?=\d)/g, '−') : text,
    isLong ? widest / style.em : Infinity,
  );
  if (isLong) return `\\parbox[t]{${widest}pt}{\\raggedright\\strut ${escaped}\\strut}`;
  return (best ? `\\textbf{${escaped}}` : escaped) + (mark === 'none' ? '' : `\\rlap{${MARKS[mark]}}`);
}

function widthOf({ head, rows }: ComparisonTable, style: Style): number {
  const widths = head.map((text, i) => {
    const cells = [{ text }, ...rows.filter((row) => row.length > 1).map((row) => row[i])];
    return Math.min(i > 0 ? WIDEST_CELL : style.names, Math.max(...cells.map((each) => naturalWidth(each, style))));
  });
  return widths.reduce((sum, width) => sum + width + 2 * style.gap, 0);
}

function naturalWidth({ text, best }: TableCell, { em }: Style): number {
  return widthInEms(text) * em * (best ? BOLD_STRETCH : 1);
}
