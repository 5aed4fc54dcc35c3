// Draws the scores of each parameter sweep in the report.
import { cell, dot, line, plot, text } from '@observablehq/plot';
import type { Surface } from '../../../tuning/surface.ts';
import { chartSpecOf } from '../../charts/chart-spec.ts';
import { element } from './elements.ts';
import { HALF } from './theme.ts';

export function surfaceFigure(surface: Surface): HTMLElement {
  const panel = chartSpecOf({ cell, dot, line, text }, surface);
  return element('figure', '', plot({ ...panel, ...HALF, height: 360, ariaLabel: surface.title }));
}
