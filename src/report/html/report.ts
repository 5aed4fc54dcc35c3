// Renders the HTML report. The report folder presents the results of operations: as text, tables, charts and this page.
import { readFileSync } from 'node:fs';
import { build, packageFile } from '../../base/installation.ts';
import { counted, listed } from '../../base/phrases.ts';
import { startSha256 } from '../../storage/sha256.ts';
import { gatherData } from './gather.ts';
import type { ProvenanceSection, ReportInput } from './input.ts';
import { html, Markup, scriptJson } from './markup.ts';
import { results } from './results.ts';

interface Section {
  id: string;
  title: string;
  body: Markup;
}

/**
 * One page that needs no other file. Its own script draws the charts when it is opened, so writing it loads no charting
 * library. Its security policy lets no other script run and nothing be fetched.
 */
export function renderReport(input: ReportInput): string {
  const { systems, topics, measures } = input.comparison;
  const [script, style] = ['page.js', 'page.css'].map((file) =>
    readFileSync(packageFile(`dist/report/${file}`), 'utf8'),
  );
  const hash = startSha256().update(script).digest('base64');
  const title = input.title ?? defaultTitle(systems.map(({ name }) => name));
  const sections = sectionsOf(input);
  const warnings = input.warnings?.map((text) => html`<li>${text}</li>`) ?? [];
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(style)}</style>
</head>
<body>
<header>
<h1>${title}</h1>
<p class="lead">${counted(topics.length, 'judged topic')}, measured by ${listed(measures.map(({ name }) => name))}.</p>
<nav>${sections.map(({ id, title }) => html`<a href="#${id}">${title}</a>`)}</nav>
</header>
<main>
${warnings.length > 0 && html`<aside><h2>Warnings</h2><ul>${warnings}</ul></aside>`}
<noscript><p class="note">The charts and rankings need JavaScript. Save this file and open it in a browser.</p></noscript>
${sections.map(({ id, title, body }) => html`<section id="${id}">\n<h2>${title}</h2>\n${body}\n</section>\n`)}
</main>
<footer>Written by whippet ${build.version}. Charts by Observable Plot.</footer>
<script type="application/json" id="data">${scriptJson(gatherData(input))}</script>
<script>${new Markup(script)}</script>
</body>
</html>
`.source;
}

function sectionsOf({ comparison, surfaces, importances, provenance }: ReportInput): Section[] {
  const drawn = (id: string, title: string, note: string) => ({ id, title, body: html`<p class="note">${note}</p>` });
  const [baseline, ...others] = comparison.systems;
  const sections = [
    { id: 'results', title: 'Results', body: results(comparison) },
    drawn('curves', 'Precision and recall', 'Interpolated precision at eleven levels of recall, averaged over topics.'),
    others.length > 0 &&
      drawn(
        'topics',
        'Per-topic differences',
        `Each topic's value minus that of ${baseline.name}, from best to worst.`,
      ),
    drawn(
      'rankings',
      'Rankings',
      "One topic's top documents with their judgements, and where the other system has them.",
    ),
    !!surfaces?.length &&
      drawn(
        'tuning',
        'Tuning',
        'Scores on the topics that the final fit trained on, which are not held out. A ring marks the best setting.',
      ),
    !!importances?.length && drawn('features', 'Feature importances', 'What each learned ranker relies on.'),
    !!provenance?.length && { id: 'provenance', title: 'Provenance', body: html`${provenance.map(facts)}` },
  ];
  return sections.filter((section) => section !== false);
}

function facts({ title, entries }: ProvenanceSection): Markup {
  return html`<h3>${title}</h3>\n<dl>${entries.map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>\n`;
}

function defaultTitle([baseline, ...others]: readonly string[]): string {
  if (others.length === 0) return baseline;
  return `${others.length > 2 ? counted(others.length, 'system') : listed(others)} against ${baseline}`;
}
