// Draws the SVG file of `tune --plot`.
import { InputError } from '../../base/errors.ts';
import type { Surface } from '../../tuning/surface.ts';
import { CHART_SIZE, chartSpecOf } from './chart-spec.ts';
import { svgDocument } from './svg-document.ts';

const COLUMNS = 2;

/** One SVG with a chart for each surface: a curve, a heat map of a full grid, or the tried points coloured by score. */
export async function drawSurfaces(surfaces: readonly Surface[]): Promise<string> {
  if (surfaces.length === 0) throw new InputError('there is nothing to plot, since no parameter took two values');
  const plot = await import('@observablehq/plot');
  const panels = surfaces.map((surface, i) => {
    const svg = plot.plot({ document: svgDocument as unknown as Document, ...chartSpecOf(plot, surface) });
    const [x, y] = [(i % COLUMNS) * CHART_SIZE.width, Math.floor(i / COLUMNS) * CHART_SIZE.height];
    return `<g transform="translate(${x},${y})">${svg.outerHTML}</g>`;
  });
  const width = Math.min(COLUMNS, panels.length) * CHART_SIZE.width;
  const height = Math.ceil(panels.length / COLUMNS) * CHART_SIZE.height;
  const size = `width="${width}" height="${height}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${width} ${height}" color="#222"><rect ${size} fill="white"/>${panels.join('')}</svg>\n`;
}
