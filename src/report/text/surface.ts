// Draws the scores of a parameter sweep as text for the terminal.
import { formatFixed } from '../../evaluation/decimals.ts';
import type { Surface, SurfaceAxis, SurfaceSample } from '../../tuning/surface.ts';
import { textTable } from './table.ts';

const MOST_ROWS = 20;
const MOST_COLUMNS = 12;
const BAR_WIDTH = 40;
const SHADES = ' ░▒▓█';

/**
 * One parameter is drawn as bars and two as a heat map. If an axis has too many values, neighbouring values are
 * grouped and each cell shows the best score of its group. A map that is wider than `width` is cut into blocks.
 */
export function surfaceText(
  { title, measure, scope, higherIsBetter, axes, samples, best }: Surface,
  width = 80,
): string {
  const rows = groupsOf(axes[0], MOST_ROWS);
  const columns = axes.length > 1 ? groupsOf(axes[1], MOST_COLUMNS) : undefined;
  const sign = higherIsBetter ? 1 : -1;
  const cells = rows.labels.map(() => new Map<number, SurfaceSample>());
  const put = (sample: SurfaceSample, always: boolean) => {
    const [row, column] = [cells[rows.of(sample, 0)], columns?.of(sample, 1) ?? 0];
    const held = row.get(column);
    if (always || !held || sign * sample.score > sign * held.score) row.set(column, sample);
  };
  for (const sample of samples) put(sample, false);
  put(best, true);
  const worst = sign * Math.min(...cells.flatMap((row) => [...row.values()].map(({ score }) => sign * score)));
  const height = ({ score }: SurfaceSample) => Math.min(1, (score - worst) / (best.score - worst) || 0);
  const figure = (sample: SurfaceSample) => formatFixed(sample.score, 4) + (sample === best ? '*' : '');
  const bar = (sample?: SurfaceSample) =>
    sample ? [figure(sample), '█'.repeat(1 + height(sample) * (BAR_WIDTH - 1))] : [];
  const shaded = (sample?: SurfaceSample) =>
    sample ? SHADES[Math.floor(height(sample) * (SHADES.length - 1))] + figure(sample) : '';
  const table = [
    columns ? [`${axes[0].key} \\ ${axes[1].key}`, ...columns.labels.map((label) => ` ${label}`)] : [axes[0].key],
    ...cells.map((row, i) => [
      rows.labels[i],
      ...(columns?.labels.map((_, j) => shaded(row.get(j))) ?? bar(row.get(0))),
    ]),
  ];
  const merged = rows.merged || columns?.merged ? '; a range shows its best' : '';
  return `${title}: ${measure} on ${scope} (* is the best${merged})\n${inBlocks(table, columns ? width : Infinity)}`;
}

/** Divides the columns evenly among the fewest tables that fit. Each repeats the first column. */
function inBlocks(table: string[][], width: number): string {
  const count = Math.max(...table.map(({ length }) => length)) - 1;
  for (let blocks = 1; ; blocks++) {
    const size = Math.ceil(count / blocks);
    const text = Array.from({ length: Math.ceil(count / size) }, (_, i) =>
      textTable(
        table.map(([label, ...cells]) => [label, ...cells.slice(i * size, (i + 1) * size)]),
        'r',
      ),
    ).join('\n');
    if (size === 1 || text.split('\n').every((line) => line.length <= width)) return text;
  }
}

function groupsOf({ values }: SurfaceAxis, most: number) {
  // Labels of ranges are wide, so fewer of them fit.
  const size = values.length <= most ? 1 : Math.ceil(values.length / Math.ceil(0.6 * most));
  const groups = new Map(values.map((value, i) => [value, Math.floor(i / size)]));
  const labels = Array.from({ length: Math.ceil(values.length / size) }, (_, i) => {
    const own = values.slice(i * size, (i + 1) * size);
    return own.length > 1 ? `${own[0]}–${own.at(-1)}` : String(own[0]);
  });
  return { labels, merged: size > 1, of: ({ point }: SurfaceSample, axis: number) => groups.get(point[axis]) ?? 0 };
}
