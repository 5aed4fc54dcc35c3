// The Observable Plot options that draw a sweep's scores. The HTML report runs this in the browser, so it must not use Node.
import type * as Plot from '@observablehq/plot';
import { formatFixed } from '../../evaluation/decimals.ts';
import type { Surface, SurfaceAxis, SurfaceSample } from '../../tuning/surface.ts';

type Library = Pick<typeof Plot, 'cell' | 'dot' | 'line' | 'text'>;

export const CHART_SIZE = { width: 560, height: 400, marginTop: 56, marginRight: 28, marginBottom: 48, marginLeft: 68 };
const MOST_TICKS = 12;
const KEY_STEPS = 6;
const [LINE, BEST] = ['#31688e', '#d62728'];

export function chartSpecOf(plot: Library, surface: Surface): Plot.PlotOptions {
  const { marks = [], ...scales } = surface.axes.length === 1 ? curve(plot, surface) : heatMap(plot, surface);
  return { ...CHART_SIZE, style: { fontSize: '12px' }, ...scales, marks: [...marks, heading(plot, surface)] };
}

function heading(plot: Library, { title, measure, scope, axes, best, isProfile }: Surface): Plot.Markish {
  const place = axes.map(({ key }, i) => `${key}=${best.point[i]}`).join(', ');
  const text = `${title}: ${isProfile ? 'the best ' : ''}${measure} on ${scope}\nbest ${formatFixed(best.score, 4)} at ${place}`;
  return plot.text([text], { frameAnchor: 'top-left', dy: -44, lineHeight: 1.3, fontSize: 13 });
}

function curve(plot: Library, { axes: [axis], samples, best, measure }: Surface): Plot.PlotOptions {
  const channels = { x: along(axis, 0), y: 'score' };
  return {
    x: { ...scaleOf(axis), ...centred(axis.key) },
    y: { ...centred(measure), grid: true, nice: true, inset: 8 },
    marks: [
      axis.scale === 'choice' ? null : plot.line(samples, { ...channels, sort: channels.x, stroke: LINE }),
      plot.dot(samples, { ...channels, fill: LINE, r: 2.5 }),
      plot.dot([best], { ...channels, stroke: BEST, r: 6 }),
    ],
  };
}

function heatMap(plot: Library, { axes, samples, best, higherIsBetter }: Surface): Plot.PlotOptions {
  const isFull = samples.length === axes[0].values.length * axes[1].values.length;
  // The first parameter runs down the side and the second along the foot, as in the terminal's table.
  const [y, x] = axes.map((axis) => ({ ...(isFull ? bandsOf(axis) : scaleOf(axis)), ...centred(axis.key) }));
  const channels = { y: along(axes[0], 0), x: along(axes[1], 1) };
  const scores = Float64Array.from(samples, ({ score }) => score).sort();
  const [low, high] = [scores[0], scores[scores.length - 1]];
  // Plot's own legend is HTML, which an SVG file cannot hold.
  const key = Array.from({ length: KEY_STEPS }, (_, i) => {
    const score = high - ((high - low) * i) / (KEY_STEPS - 1);
    const place = { frameAnchor: 'top-right', dy: 8 + 20 * i } as const;
    return [
      plot.dot([score], { ...place, dx: 20, symbol: 'square', r: 10, fill: (each) => each }),
      plot.text([formatFixed(score, 4)], { ...place, dx: 36, textAnchor: 'start', lineAnchor: 'middle' }),
    ];
  });
  return {
    x,
    y: { ...y, reverse: isFull },
    marginRight: 100,
    color: { type: 'linear', scheme: 'viridis', reverse: !higherIsBetter },
    marks: [
      isFull
        ? plot.cell(samples, { ...channels, fill: 'score', shapeRendering: 'crispEdges' })
        : plot.dot(samples, { ...channels, fill: 'score', r: 4.5 }),
      plot.dot([best], { ...channels, stroke: BEST, strokeWidth: 2, r: 7 }),
      ...key,
    ],
  };
}

function along({ scale }: SurfaceAxis, i: number) {
  return ({ point }: SurfaceSample) => (scale === 'choice' ? String(point[i]) : point[i]);
}

function scaleOf({ scale, values }: SurfaceAxis): Plot.ScaleOptions {
  if (scale === 'choice') return { type: 'point', domain: values.map(String) };
  return { type: scale, inset: 10, tickFormat: ',.12~r' };
}

function bandsOf({ scale, values }: SurfaceAxis): Plot.ScaleOptions {
  const domain = scale === 'choice' ? values.map(String) : values;
  const every = Math.ceil(domain.length / MOST_TICKS);
  const ticks = domain.filter((_, i) => i % every === 0);
  return { type: 'band', domain, padding: 0, round: false, ticks, tickFormat: String };
}

function centred(label: string): Plot.ScaleOptions {
  return { label, labelAnchor: 'center', labelArrow: 'none' };
}
