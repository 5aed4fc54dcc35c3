// The search page in Chromium. With SCREENSHOTS set to a folder, the test saves pictures there.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createIndex } from '../../src/library.ts';
import { CHROMIUM, launchChromium } from '../support/browser.ts';
import { scratchFolder } from '../support/scratch.ts';
import { sample, serve } from '../support/server.ts';
import { describeGiven } from '../support/shared.ts';
import { eventually } from '../support/waiting.ts';

const scratch = scratchFolder();
const MARKUP = '<img src=x onerror="document.title=1"> otter <b>bold</b>';

describeGiven(Boolean(CHROMIUM), 'Chromium', 'the search page', () => {
  let [server, browser, page] = [];
  const [errors, requests] = [[], []];
  const texts = (selector) => page.locator(selector).allTextContents();
  const picture = (name) =>
    process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
  const docidsOf = async (query) => {
    const headers = { Authorization: 'Bearer made-up' };
    return (await server.ask(`/v1/gazette/search?${query}`, { headers })).json.candidates.map(({ docid }) => docid);
  };

  beforeAll(async () => {
    const options = { storeText: true, jobs: 1 };
    (await createIndex(scratch.path('gazette'), sample('documents.trec'), options)).close();
    (await createIndex(scratch.path('odd'), [{ docno: '<i>a/1</i>', text: MARKUP }], options)).close();
    const words = [
      '-i',
      'gazette',
      '-i',
      'odd',
      '-t',
      sample('topics.trec'),
      '--qrels',
      sample('qrels'),
      '--jobs',
      '1',
    ];
    server = await serve(words, { cwd: scratch.root, env: { ...process.env, WHIPPET_TOKEN: 'made-up' } });
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
    page.setDefaultTimeout(0);
    page.on('pageerror', (error) => errors.push(error)).on('request', (request) => requests.push(request.url()));
    await page.goto(server.url);
    await page.locator('#token:focus').pressSequentially('made-up\n');
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  it('searches and explains by keyboard alone', async () => {
    await page.locator('#query:focus').pressSequentially('otters\n');
    const expected = await docidsOf('query=otters');
    await eventually(async () => expect(await texts('.docid')).toEqual(expected));
    expect((await texts('mark')).join('')).toMatch(/^(otters?)+$/i);
    for (let tabs = 0; tabs < 9; tabs++) await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await eventually(async () => expect(await texts('tfoot td:last-child')).toEqual([(await texts('.score'))[0]]));
    await page.keyboard.press('/');
    expect(await page.evaluate(() => document.activeElement.id)).toBe('query');
  });

  it('compares two settings on a judged topic, keeps them in its URL and fits a phone', async () => {
    await page.selectOption('#topic', '1');
    await page.check('#compare');
    await page.locator('.expansion').last().selectOption('RM3');
    await page.reload();
    const expected = await docidsOf('query=otter+holts&expand=RM3');
    await eventually(async () => expect(await texts('section:last-child .docid')).toEqual(expected));
    await eventually(async () => expect((await texts('.measures')).join()).toMatch(/^AP 0\.\d{4}nDCG@10.*,AP/));
    expect(await page.locator('.relevant').count()).toBeGreaterThan(0);
    await page.locator('section:last-child summary').first().click();
    await page.getByText('(added)').first().waitFor();
    await picture('desktop');
    await page.setViewportSize({ width: 360, height: 1500 });
    await page.locator('summary').first().click();
    await page.locator('section:first-child table').waitFor();
    await picture('phone');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  it('keeps documents and queries as text, and loads nothing from elsewhere', async () => {
    await page.goto(`${server.url}/#${new URLSearchParams({ index: 'odd', query: MARKUP })}`);
    await eventually(async () => expect(await texts('section:first-child .snippet')).toEqual([MARKUP]));
    await page.getByText('Whole text').first().click();
    await eventually(async () => expect(await texts('.text')).toEqual([MARKUP]));
    await page.locator('.parameters').first().fill('<img>=1');
    await page.keyboard.press('Enter');
    await page.locator('section .error', { hasText: '<img>' }).waitFor();
    expect([await page.locator('img, i').count(), await page.title(), errors]).toEqual([0, 'Whippet search', []]);
    expect(requests.filter((url) => !url.startsWith(server.url))).toEqual([]);
  });
});
