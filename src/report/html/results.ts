// The report's tables of results. They are static HTML, so that they show even in a mail preview that runs no script.
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import { differencesTable, legend, meansTable, type TableCell } from '../tables/tables.ts';
import { html, type Markup } from './markup.ts';

const MARKS = { better: '▲', worse: '▼', none: '' };

export function results(comparison: Comparison): Markup {
  const { scope, marks } = legend(comparison);
  const { head, rows } = meansTable(comparison);
  const body = rows.map(
    ([name, ...cells], s) =>
      html`<tr><th scope="row">${name.text}${s === 0 && marks && html` <span class="tag">baseline</span>`}</th>${cells.map(cell)}</tr>\n`,
  );
  const marked = (i: number) => i > 0 && i <= comparison.measures.length;
  return html`<div class="scroll"><table id="means">
<thead><tr>${head.map((text, i) => heading(text, i === 0 ? 'name' : marked(i) ? 'marked' : ''))}</tr></thead>
<tbody>${body}</tbody></table></div>
<p class="note">${scope} ${marks && html`The best value is bold. <span class="better">▲</span> and <span class="worse">▼</span>: ${marks.replace('p < ', 'p\u00a0<\u00a0')}`}</p>
${marks && differences(comparison)}`;
}

function differences(comparison: Comparison): Markup {
  const { head, rows } = differencesTable(comparison);
  const [baseline, ...others] = comparison.systems;
  const groups = comparison.measures.map(({ name }, m) => {
    const all = others.flatMap(({ scores }) => scores[m].versus ?? []);
    const reach = Math.max(...all.flatMap(({ interval }) => interval.map(Math.abs))) || 1;
    const lines = all.map(({ difference, interval }, s) => {
      const [, system, change, range, ...rest] = rows[m * others.length + s];
      const [low, high, middle] = [...interval, difference].map((value) => (60 + (55 * value) / reach).toFixed(1));
      const whisker = html`<svg class="whisker ${change.mark}" viewBox="0 0 120 20" aria-hidden="true"><path class="zero" d="M60 0V20"/><path d="M${low} 10H${high}"/><circle cx="${middle}" cy="10" r="3"/></svg>`;
      return html`<tr>${s === 0 && html`<th scope="rowgroup" rowspan="${all.length}">${name}</th>`}<td class="name">${system.text}</td>${cell(change)}${cell(range)}<td class="drawing">${whisker}</td>${rest.map(cell)}</tr>\n`;
    });
    return html`<tbody>${lines}</tbody>`;
  });
  const headings = head.map((text, i) => heading(text, ['name', 'name', 'marked'][i] ?? ''));
  return html`<h3>Differences from ${baseline.name}</h3>
<div class="scroll"><table id="differences">
<thead><tr>${headings.slice(0, 4)}<td class="drawing"></td>${headings.slice(4)}</tr></thead>
${groups}</table></div>`;
}

function heading(text: string, kind: string): Markup {
  return html`<th scope="col" class="${kind}">${text}</th>`;
}

function cell({ text: plain, best, mark }: TableCell): Markup {
  const text = plain.replace(/(?<![\w.])-(?=\d)/g, '−');
  return html`<td>${best ? html`<b>${text}</b>` : text}${mark && html`<span class="mark ${mark}">${MARKS[mark]}</span>`}</td>`;
}
