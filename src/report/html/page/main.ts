// The script that runs in the reader's browser. The build bundles it with Observable Plot.
import type { PageData } from '../data.ts';
import { showCurves } from './curves.ts';
import { showDifferences } from './differences.ts';
import { element } from './elements.ts';
import { importanceFigure } from './importances.ts';
import { showPicker } from './picker.ts';
import { surfaceFigure } from './surfaces.ts';

const part = (id: string) => document.getElementById(id) as HTMLElement;
const data: PageData = JSON.parse(part('data').textContent);

const pick = showPicker(part('rankings'), data);
if (data.systems.length > 1) showDifferences(part('topics'), data, pick);
showCurves(part('curves'), data);
if (data.surfaces.length > 0) part('tuning').append(element('div', 'charts', ...data.surfaces.map(surfaceFigure)));
if (data.importances.length > 0) {
  part('features').append(element('div', 'charts', ...data.importances.map(importanceFigure)));
}
