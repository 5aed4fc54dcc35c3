// What every page of the report has around its sections: the style, the heading, the warnings and the script.
import { readFileSync } from 'node:fs';
import { build, packageFile } from '../../base/installation.ts';
import { counted, listed } from '../../base/phrases.ts';
import { startSha256 } from '../../storage/sha256.ts';
import type { PageData } from './data.ts';
import type { ProvenanceSection } from './input.ts';
import { html, Markup, scriptJson } from './markup.ts';

export interface Section {
  id: string;
  title: string;
  body: Markup;
}

interface Page {
  title: string;
  lead: Markup;
  sections: readonly Section[];
  warnings?: readonly string[];
  /** What the charts show. A page without it has no script. */
  data?: PageData;
}

/** One page that needs no other file. Its security policy lets no other script run and nothing be fetched. */
export function renderPage({ title, lead, sections, warnings = [], data }: Page): string {
  const read = (file: string) => readFileSync(packageFile(`dist/report/${file}`), 'utf8');
  const script = data ? read('page.js') : '';
  const hash = startSha256().update(script).digest('base64');
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(read('page.css'))}</style>
</head>
<body>
<header>
<h1>${title}</h1>
<p class="lead">${lead}</p>
<nav>${sections.map(({ id, title }) => html`<a href="#${id}">${title}</a>`)}</nav>
</header>
<main>
${warnings.length > 0 && html`<aside><h2>Warnings</h2><ul>${warnings.map((text) => html`<li>${text}</li>`)}</ul></aside>`}
${data && html`<noscript><p class="note">The charts and rankings need JavaScript. Save this file and open it in a browser.</p></noscript>`}
${sections.map(({ id, title, body }) => html`<section id="${id}">\n<h2>${title}</h2>\n${body}\n</section>\n`)}
</main>
<footer>Written by whippet ${build.version}.${data && ' Charts by Observable Plot.'}</footer>
${data && html`<script type="application/json" id="data">${scriptJson(data)}</script>\n<script>${new Markup(script)}</script>`}
</body>
</html>
`.source;
}

export function provenanceSection(parts: readonly ProvenanceSection[]): Section {
  const facts = parts.map(
    ({ title, entries }) =>
      html`<h3>${title}</h3>\n<dl>${entries.map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>\n`,
  );
  return { id: 'provenance', title: 'Provenance', body: html`${facts}` };
}

export function defaultTitle([baseline, ...others]: readonly string[]): string {
  if (others.length === 0) return baseline;
  return `${others.length > 2 ? counted(others.length, 'system') : listed(others)} against ${baseline}`;
}
