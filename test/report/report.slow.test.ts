import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { compareSystems } from '../../src/evaluation/comparison/compare.ts';
import { renderReport } from '../../src/report/html/report.ts';
import { CHROMIUM, launchChromium } from '../support/browser.ts';
import { qrelsOf, rankingsOf } from '../support/runs.ts';
import { scratchFolder } from '../support/scratch.ts';
import { describeGiven } from '../support/shared.ts';
import { HANG_MS } from '../support/waiting.ts';

const scratch = scratchFolder();

async function report(qrels, systems, rest = {}, measures = ['AP', 'P@1']) {
  const named = Object.entries(systems).map(([name, run]) => ({ name, run }));
  const comparison = await compareSystems(qrels, named, { measures, trials: 100 }, () => {});
  return renderReport({ comparison, qrels, runs: Object.values(systems), ...rest });
}

function extras(text) {
  const samples = [1, 2].flatMap((x) => [text, 'b'].map((y) => ({ point: [x, y], score: x / 10 })));
  const axes = [
    { key: text, scale: 'linear', values: [1, 2] },
    { key: 'y', scale: 'choice', values: [text, 'b'] },
  ];
  return {
    title: text,
    warnings: [text],
    snippets: (docnos) => new Map(docnos.map((docno) => [docno, `On ${docno}`])),
    surfaces: [{ title: text, measure: text, higherIsBetter: true, axes, samples, best: samples[2] }],
    importances: [
      {
        title: text,
        unit: text,
        features: [
          { name: text, importance: 2 },
          { name: 'b', importance: -1 },
        ],
      },
    ],
    provenance: [{ title: text, entries: [[text, text]] }],
  };
}

const qrels = qrelsOf({ 1: { r: 2, n: 0 }, 2: { r: 1 }, 3: { r: 1 } });
const systems = {
  base: rankingsOf({ 1: 'n r', 2: 'r x', 3: 'r' }),
  next: rankingsOf({ 1: 'r x n', 2: 'x r', 3: 'r' }),
  last: rankingsOf({ 1: 'r', 2: 'r' }),
};
const topics = ['otters', 'weirs', 'holts'].map((text, i) => ({ id: String(i + 1), text }));
const usual = () => report(qrels, systems, { ...extras('Study'), topics });

test('the same inputs give the same bytes', async () => expect(await usual()).toBe(await usual()));

test("a topic's value is not rounded twice", async () => {
  const comparison = await compareSystems(qrels, [{ name: 'base', run: systems.base }], { measures: ['AP'] }, () => {});
  comparison.systems[0].scores[0].perTopic = [0.12344996, 1 / 3, 1];
  expect(renderReport({ comparison, qrels, runs: [systems.base] })).toContain('[[[0.12344996,0.333333,1]]]');
});

test.each([
  [1, [3, 1, 0]],
  [2, [2, 0, 0]],
])('a document whose grade equals the level %i counts as relevant', async (level, expected) => {
  const graded = qrelsOf({ 1: { a: 3, r: 2, b: 1, n: 0 }, 2: { r: 1 }, 3: { r: 0 } });
  const comparison = await compareSystems(graded, [{ name: 'base', run: systems.base }], { level }, () => {});
  const page = renderReport({ comparison, qrels: graded, runs: [systems.base] });
  const data = JSON.parse(/id="data">(.*?)<\/script>/.exec(page)[1]);
  expect(data.topics.map(({ relevant }) => relevant)).toEqual(expected);
});

test('a report on many topics stays small, and keeps the rankings that differ most', async () => {
  const ids = Array.from({ length: 3100 }, (_, i) => `t${i}`);
  const byTopic = (make) => Object.fromEntries(ids.map((id) => [id, make(id)]));
  const plain = rankingsOf(byTopic((id) => Array.from({ length: 12 }, (_, i) => `${id}-${i}`).join(' ')));
  const many = Object.fromEntries([...'abcdefghij'].map((name) => [name, plain]));
  many.j = new Map([...plain, ['t999', { docnos: ['other'] }]]);
  const snippets = (docnos) => new Map(docnos.map((docno) => [docno, 'word '.repeat(50)]));
  const page = await report(qrelsOf(byTopic((id) => ({ [`${id}-0`]: 1 }))), many, { snippets }, ['AP']);
  const data = JSON.parse(/id="data">(.*?)<\/script>/.exec(page)[1]);
  expect([data.topics.length, data.topics.filter(({ pool }) => pool).length, data.depth]).toEqual([3100, 3000, 10]);
  expect(data.topics.at(-1)).toMatchObject({ id: 't999', pool: { docnos: expect.arrayContaining(['other']) } });
  expect(page.length).toBeLessThan(4 << 20);
});

describeGiven(CHROMIUM, 'Chromium, on the PATH or named by CHROMIUM', 'in a browser', () => {
  let browser;
  let page;
  /** Errors, breaches of the page's policy, and requests for anything but the page. */
  const incidents = [];
  const texts = (selector) => page.locator(selector).allTextContents();
  const open = (html) => page.goto(pathToFileURL(scratch.write(`${html.length}.html`, html)).href);

  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage({ offline: true });
    page.setDefaultTimeout(HANG_MS);
    page.on('console', (message) => incidents.push(message.text()));
    page.on('pageerror', (error) => incidents.push(error.message));
    page.on('request', (request) => request.isNavigationRequest() || incidents.push(request.url()));
  });
  afterEach(() => expect(incidents.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  test('every section is drawn, and prints without its controls', async () => {
    await open(await usual());
    expect(await texts('#means tbody td:nth-child(2)')).toEqual(['0.8333', '0.8333', '0.6667']);
    expect(await texts('#topics figcaption span')).toEqual(['1 won, 1 lost, 1 tied', '1 won, 1 lost, 1 tied']);
    const marks = [
      '#topics [aria-label=rect] rect',
      '#curves circle',
      '#tuning [aria-label=cell] rect',
      '#features rect',
    ];
    expect(await Promise.all(marks.map((mark) => page.locator(mark).count()))).toEqual([4, 33, 4, 2]);
    await page.emulateMedia({ media: 'print' });
    expect([await page.isVisible('#topic'), await page.isVisible('.pair')]).toEqual([false, true]);
    await page.emulateMedia({ media: 'screen' });
  });

  test('a topic is picked by menu, by search or by its bar', async () => {
    await open(await usual());
    expect(await texts('.topic h3')).toEqual(['Topic 1otters']);
    expect(await texts('.ranking:last-child li > *')).toEqual(
      [
        ['1', 'r', 'relevant (2)', 'other: 2', 'On r'],
        ['2', 'x', 'unjudged', 'other: none', 'On x'],
        ['3', 'n', 'not relevant (0)', 'other: 1', 'On n'],
      ].flat(),
    );
    await page.fill('#search', 'HOLT');
    await page.selectOption('#right', 'last');
    expect(await texts('.topic q, .ranking h4, .ranking .note')).toEqual(['holts', 'base', 'last', 'No results.']);
    for (const [bar, text] of [
      [1, 'weirs'],
      [0, 'otters'],
    ]) {
      await page.locator('#topics [aria-label=rect] rect').nth(bar).click({ force: true });
      expect(await texts('.topic q, .ranking h4')).toEqual([text, 'base', 'next']);
    }
  });

  test("users' text stays text", async () => {
    const odd = `</script><!--<u>"'&lt;$&`;
    const oddQrels = qrelsOf({ [odd]: { [odd]: 1 } });
    const runs = { [odd]: rankingsOf({ [odd]: `x ${odd}` }), ['__proto__']: rankingsOf({ [odd]: odd }) };
    await open(await report(oddQrels, runs, { ...extras(odd), topics: [{ id: odd, text: odd }] }));
    expect([await page.title(), await page.locator('u').count(), await page.locator('script').count()]).toEqual([
      odd,
      0,
      2,
    ]);
    for (const place of [
      'h1',
      'aside',
      '#means',
      '.key',
      '.topic q',
      '.docno',
      '.snippet',
      '#tuning',
      '#features svg',
      'dd',
    ]) {
      expect((await texts(place)).join(), place).toContain(odd);
    }
  });

  test('one system alone has a report', async () => {
    await open(await report(qrels, { base: systems.base }));
    expect(await texts('h2, h4')).toEqual(['Results', 'Precision and recall', 'Rankings', 'base']);
  });
});
