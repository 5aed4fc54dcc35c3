// Draws the report's charts of per-topic differences from the baseline.
import { areaY, plot, pointerX, rectY, ruleX, ruleY, tip } from '@observablehq/plot';
import type { PageData } from '../data.ts';
import { clipped, element, figure, labelled, menu, signed } from './elements.ts';
import { BETTER, HALF, INK, WORSE } from './theme.ts';

export interface Choice {
  topic: number;
  system: number;
  measure: number;
}

/** Past this many topics a bar is thinner than a pixel, so a single area is drawn instead. */
const MOST_BARS = 300;

/** A chart for each system against the baseline, all on one scale. */
export function showDifferences(section: Element, data: PageData, pick: (choice: Choice) => void): void {
  const names = data.measures.map(({ name }) => name);
  const measures = menu('difference-measure', names);
  const charts = element('div', 'charts');
  const draw = () => {
    const measure = measures.selectedIndex;
    const all = data.values.slice(1).map((own) => own[measure].map((value, t) => value - data.values[0][measure][t]));
    const reach = all.flat().reduce((most, difference) => Math.max(most, Math.abs(difference)), 0) || 1;
    const figures = all.map((differences, i) => {
      const system = i + 1;
      const [won, lost, tied] = data.tallies[system][measure];
      const svg = chart(data, measure, differences, reach, (topic) => pick({ topic, system, measure }));
      return figure(data.systems[system], `${won} won, ${lost} lost, ${tied} tied`, svg);
    });
    charts.replaceChildren(...figures);
  };
  measures.addEventListener('change', draw);
  const hint = element('span', 'note', 'Click a bar to see its rankings.');
  section.append(element('div', 'controls', labelled('Measure', measures), hint), charts);
  draw();
}

function tick(value: number): string {
  return value > 0 ? `+${value}` : String(value).replace('-', '−');
}

function chart(data: PageData, measure: number, differences: number[], reach: number, pick: (topic: number) => void) {
  const { name, higherIsBetter } = data.measures[measure];
  const sign = higherIsBetter ? 1 : -1;
  const bars = differences
    .map((difference, topic) => ({ topic, difference }))
    .sort((a, b) => sign * (b.difference - a.difference))
    .map((bar, x) => ({ ...bar, x }));
  type Bar = (typeof bars)[number];
  const title = ({ topic, difference }: Bar) => {
    const { id, text = '' } = data.topics[topic];
    return `Topic ${id}: ${signed(difference)}\n${clipped(text, 90)}`.trim();
  };
  const marks = [BETTER, WORSE].map((fill) => {
    const own = bars.filter(({ difference }) => sign * difference * (fill === BETTER ? 1 : -1) > 0);
    if (bars.length > MOST_BARS) return areaY(own, { x: 'x', y: 'difference', fill, curve: 'step' });
    return rectY(own, { x1: ({ x }: Bar) => x - 0.42, x2: ({ x }: Bar) => x + 0.42, y: 'difference', fill });
  });
  const svg = plot({
    ...HALF,
    width: data.systems.length > 2 ? HALF.width : 2 * HALF.width,
    height: 230,
    marginLeft: 46,
    marginTop: 26,
    marginBottom: 8,
    ariaLabel: `Differences in ${name} by topic`,
    x: { axis: null, domain: [-1, bars.length] },
    y: { label: `Difference in ${name}`, domain: [-reach, reach], nice: true, grid: true, ticks: 6, tickFormat: tick },
    marks: [
      ...marks,
      ruleY([0], { stroke: INK }),
      ruleX(bars, pointerX({ x: 'x', stroke: INK, strokeOpacity: 0.35 })),
      tip(bars, pointerX({ x: 'x', y: 'difference', title })),
    ],
  });
  // Plot would pin its tip on a press, and the next click would then pick the same topic.
  svg.addEventListener('pointerdown', (event) => event.stopImmediatePropagation(), { capture: true });
  svg.addEventListener('click', () => svg.value && pick((svg.value as Bar).topic));
  return svg;
}
