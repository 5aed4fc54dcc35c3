// The report's tables of results. They are static HTML, so that they show even in a mail preview that runs no script.
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import type { TableLayout } from '../tables/layout.ts';
import { type ComparisonTable, type TableCell, type TableSet, tablesOf } from '../tables/tables.ts';
import { html, type Markup } from './markup.ts';

const MARKS = { better: '▲', worse: '▼', none: '' };

/** The report has room for every column, so of the layout it takes only the digits and the names. */
export function reportLayout({ digits, names }: TableLayout = {}): TableLayout {
  return { digits, names };
}

export function results(comparison: Comparison, layout?: TableLayout): Markup {
  const tables = tablesOf(comparison, reportLayout(layout));
  return html`${mainTable(tables, 'means')}${legend(tables)}
${tables.differences && differences(comparison, tables.differences, tables.baseline)}`;
}

/** `links` has the address that each column's heading leads to, if any. */
export function mainTable({ main, marks, baseline }: TableSet, id: string, links: readonly string[] = []): Markup {
  const { head, labels, rows } = main;
  const groups = [...new Set(rows.map((row) => (labels > 1 ? row[0].text : '')))].map((title) => {
    const own = rows.filter((row) => labels === 1 || row[0].text === title);
    const lines = own.map((row, s) => {
      const name = row[labels - 1].text;
      const tag = s === 0 && name === baseline && marks && html` <span class="tag">baseline</span>`;
      const cells = row.map((each, i) => i >= labels && cell(each, head[i]));
      return html`<tr>${labels > 1 && s === 0 && groupHeading(title, own.length)}<th scope="row">${name}${tag}</th>${cells}</tr>\n`;
    });
    return html`<tbody>${lines}</tbody>`;
  });
  const headings = head.map((text, i) => {
    const link = links[i - labels];
    return heading(
      link ? html`<a href="${link}">${text}</a>` : text,
      i < labels ? 'name' : rows[0][i].mark && 'marked',
    );
  });
  return html`<div class="scroll"><table id="${id}" class="results">
<thead><tr>${headings}</tr></thead>
${groups}</table></div>\n`;
}

export function legend({ scope, marks, intervals }: TableSet): Markup {
  return html`<p class="note">${scope} ${marks && html`The best value is bold. <span class="better">▲</span> and <span class="worse">▼</span>: ${marks.replace('p < ', 'p\u00a0<\u00a0')}`} ${intervals}</p>`;
}

function differences(comparison: Comparison, { head, rows }: ComparisonTable, baseline: string): Markup {
  const others = comparison.systems.slice(1);
  const groups = comparison.measures.map((_, m) => {
    const all = others.flatMap(({ scores }) => scores[m].versus ?? []);
    const reach = Math.max(...all.flatMap(({ interval }) => interval.map(Math.abs))) || 1;
    const lines = all.map(({ difference, interval }, s) => {
      const row = rows[m * others.length + s];
      const [measure, system, change] = row;
      const cells = row.map((each, i) => cell(each, head[i]));
      const [low, high, middle] = [...interval, difference].map((value) => (60 + (55 * value) / reach).toFixed(1));
      const whisker = html`<svg class="whisker ${change.mark}" viewBox="0 0 120 20" aria-hidden="true"><path class="zero" d="M60 0V20"/><path d="M${low} 10H${high}"/><circle cx="${middle}" cy="10" r="3"/></svg>`;
      return html`<tr>${s === 0 && groupHeading(measure.text, all.length)}<td class="name">${system.text}</td>${cells.slice(2, 4)}<td class="drawing">${whisker}</td>${cells.slice(4)}</tr>\n`;
    });
    return html`<tbody>${lines}</tbody>`;
  });
  const headings = head.map((text, i) => heading(text, ['name', 'name', 'marked'][i]));
  return html`<h3>Differences from ${baseline}</h3>
<div class="scroll"><table id="differences" class="results">
<thead><tr>${headings.slice(0, 4)}<td class="drawing"></td>${headings.slice(4)}</tr></thead>
${groups}</table></div>`;
}

function heading(content: Markup | string, kind = ''): Markup {
  return html`<th scope="col" class="${kind}">${content}</th>`;
}

function groupHeading(title: string, rows: number): Markup {
  return html`<th scope="rowgroup" rowspan="${rows}">${title}</th>`;
}

/** On a narrow screen a row wraps, and each cell then shows the name of its column. */
function cell({ text: plain, best, mark }: TableCell, column: string): Markup {
  const text = plain.replace(/(?<![\w.])-(?=\d)/g, '−');
  return html`<td data-column="${column}">${best ? html`<b>${text}</b>` : text}${mark && html`<span class="mark ${mark}">${MARKS[mark]}</span>`}</td>`;
}
