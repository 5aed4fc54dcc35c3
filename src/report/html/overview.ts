// Renders the first page of the report on several collections. It has all the tables, and links to each collection's page.
import { counted } from '../../base/phrases.ts';
import type { Overview } from '../../evaluation/comparison/overview.ts';
import { shownName } from '../tables/layout.ts';
import { overviewTables } from '../tables/overview.ts';
import { tablesOf } from '../tables/tables.ts';
import { defaultTitle, provenanceSection, renderPage } from './frame.ts';
import type { ReportInput } from './input.ts';
import { html } from './markup.ts';
import { legend, mainTable, reportLayout } from './results.ts';

interface OverviewInput extends Pick<ReportInput, 'title' | 'layout' | 'provenance'> {
  overview: Overview;
  warnings: readonly string[];
  /** The path of a collection's own page, from this one. */
  pageOf(collection: string): string;
}

export function renderOverview(input: OverviewInput): string {
  const { overview, warnings, provenance = [], pageOf } = input;
  const layout = reportLayout(input.layout);
  const collections = Object.entries(overview.collections).map(([name, comparison], i) => {
    const tables = tablesOf(comparison, layout);
    const link = html`<a href="${encodeURI(pageOf(name))}">Differences, topics, rankings and charts for ${shownName(layout, name)}</a>`;
    const body = html`${mainTable(tables, `means-${i + 1}`)}<p class="note">${tables.scope} ${link}</p>`;
    return { id: `collection-${i + 1}`, title: shownName(layout, name), body };
  });
  const tables = overviewTables(overview, layout);
  const links = collections.map(({ id }) => `#${id}`);
  const systems = overview.systems.map(({ name }) => shownName(layout, name));
  const items = warnings.map((text) => html`<li>${text}</li>`);
  return renderPage({
    title: input.title ?? defaultTitle(systems),
    lead: html`${counted(systems.length, 'system')} on ${counted(collections.length, 'collection')}.`,
    sections: [
      { id: 'overview', title: 'Overview', body: html`${mainTable(tables, 'means', links)}${legend(tables)}` },
      ...(items.length > 0
        ? [{ id: 'warnings', title: 'Warnings', body: html`<aside><ul>${items}</ul></aside>` }]
        : []),
      ...collections,
      provenanceSection(provenance),
    ],
  });
}
