// The small DOM that `tune --plot` draws on must give the picture that a full DOM gives.
import * as Plot from '@observablehq/plot';
import { XMLParser } from 'fast-xml-parser';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { chartSpecOf } from '../../src/report/charts/chart-spec.ts';
import { svgDocument } from '../../src/report/charts/svg-document.ts';

const linear = { key: 'b', scale: 'linear', values: [0, 0.5, 1] };
const log = { key: 'mu', scale: 'log', values: [10, 100, 10000] };
const choice = { key: 'a<"b">&', scale: 'choice', values: ['<x>', 'y&z'] };

function surfaceOf(axes, skipped = 0) {
  const points = axes.reduce((all, { values }) => all.flatMap((point) => values.map((each) => [...point, each])), [[]]);
  const samples = points.slice(skipped).map((point, i) => ({ point, score: i / 10 }));
  const best = samples.at(-1);
  return {
    title: '</svg>',
    measure: 'AP',
    scope: 'all topics',
    higherIsBetter: true,
    isProfile: false,
    axes,
    samples,
    best,
  };
}

test.each([
  ['a curve', surfaceOf([linear])],
  ['a curve on a log scale', surfaceOf([log])],
  ['choices', surfaceOf([choice])],
  ['a full grid', surfaceOf([linear, choice])],
  ['scattered points', surfaceOf([linear, log], 2)],
])('draws %s as linkedom does', (_, surface) => {
  const draw = (document) => Plot.plot({ document, ...chartSpecOf(Plot, surface) });
  const parser = new XMLParser({ ignoreAttributes: false, preserveOrder: true, htmlEntities: true });
  const expected = draw(parseHTML('<html></html>').document);
  expected.querySelector('style').remove();
  expect(parser.parse(draw(svgDocument).outerHTML)).toEqual(parser.parse(expected.outerHTML));
});
