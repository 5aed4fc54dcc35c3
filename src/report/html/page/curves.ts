// Draws the report's precision-recall curves.
import { dot, line, plot, pointer, tip } from '@observablehq/plot';
import { formatFixed } from '../../../evaluation/decimals.ts';
import type { PageData } from '../data.ts';
import { element } from './elements.ts';
import { HALF, lineStyle } from './theme.ts';

export function showCurves(section: Element, { curves, systems }: PageData): void {
  const series = curves.map((curve, s) =>
    curve.map((y, i) => ({ x: i / 10, y, title: `${systems[s]}\n${formatFixed(y, 4)} at recall ${i / 10}` })),
  );
  const chart = plot({
    ...HALF,
    width: 680,
    height: 340,
    marginLeft: 46,
    marginTop: 26,
    marginBottom: 40,
    ariaLabel: 'Precision against recall',
    x: { label: 'Recall', domain: [0, 1], grid: true },
    y: { label: 'Precision', domain: [0, Math.max(0.01, ...curves.flat())], nice: true, grid: true },
    marks: [
      ...series.flatMap((points, s) => [
        line(points, { x: 'x', y: 'y', strokeWidth: 1.8, ...lineStyle(s) }),
        dot(points, { x: 'x', y: 'y', r: 2.4, fill: lineStyle(s).stroke }),
      ]),
      tip(series.flat(), pointer({ x: 'x', y: 'y', title: 'title' })),
    ],
  });
  const keys = systems.map((name, s) => element('li', '', swatch(s), element('span', '', name)));
  section.append(element('figure', 'keyed', chart, element('ul', 'key', ...keys)));
}

function swatch(system: number): Element {
  const marks = [line([0, 1], { x: (x) => x, y: () => 0, strokeWidth: 2, ...lineStyle(system) })];
  return plot({ width: 34, height: 10, margin: 0, axis: null, marks });
}
