// Draws the feature importances of each learned ranker.
import { axisY, barX, plot, ruleX, text } from '@observablehq/plot';
import type { Importances } from '../input.ts';
import { clipped, figure } from './elements.ts';
import { BETTER, HALF, INK, WORSE } from './theme.ts';

const MOST_FEATURES = 30;
const NAME_LENGTH = 34;

export function importanceFigure({ title, unit, features }: Importances): HTMLElement {
  const bars = [...features]
    .sort((a, b) => Math.abs(b.importance) - Math.abs(a.importance))
    .slice(0, MOST_FEATURES)
    .map(({ name, importance }, y) => ({ name, x: importance, y }));
  type Bar = (typeof bars)[number];
  const names = bars.map(({ name }) => clipped(name, NAME_LENGTH));
  const label = ({ x }: Bar) => String(Number(x.toPrecision(3))).replace('-', '−');
  const chart = plot({
    ...HALF,
    height: 22 * bars.length + 8,
    margin: 4,
    marginLeft: 16 + 7 * Math.max(0, ...names.map(({ length }) => length)),
    marginRight: 56,
    ariaLabel: title,
    x: { axis: null },
    y: { type: 'band', padding: 0.25 },
    marks: [
      axisY({ label: null, tickSize: 0, tickFormat: (y: number) => names[y] }),
      barX(bars, { x: 'x', y: 'y', fill: ({ x }: Bar) => (x < 0 ? WORSE : BETTER), title: 'name' }),
      text(bars, { x: ({ x }: Bar) => Math.max(0, x), y: 'y', text: label, textAnchor: 'start', dx: 5 }),
      ruleX([0], { stroke: INK }),
    ],
  });
  const cut = features.length > bars.length ? `, the largest ${bars.length} of ${features.length}` : '';
  return figure(title, unit + cut, chart);
}
