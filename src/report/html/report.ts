// Renders the HTML report. The report folder presents the results of operations: as text, tables, charts and this page.
import { counted, listed } from '../../base/phrases.ts';
import { shownName } from '../tables/layout.ts';
import { defaultTitle, provenanceSection, renderPage, type Section } from './frame.ts';
import { gatherData } from './gather.ts';
import type { ReportInput } from './input.ts';
import { html } from './markup.ts';
import { results } from './results.ts';

/** Its own script draws the charts when it is opened, so writing it loads no charting library. */
export function renderReport(input: ReportInput): string {
  const { comparison, layout = {}, overview, warnings } = input;
  const [systems, measures] = [comparison.systems, comparison.measures].map((all) =>
    all.map(({ name }) => shownName(layout, name)),
  );
  return renderPage({
    title: input.title ?? defaultTitle(systems),
    lead: html`${counted(comparison.topics.length, 'judged topic')}, measured by ${listed(measures)}.${overview && html` <a href="${overview}">All collections</a>`}`,
    sections: sectionsOf(input),
    warnings,
    data: gatherData(input),
  });
}

function sectionsOf({ comparison, layout = {}, surfaces, importances, provenance }: ReportInput): Section[] {
  const drawn = (id: string, title: string, note: string) => ({ id, title, body: html`<p class="note">${note}</p>` });
  const [baseline, ...others] = comparison.systems;
  const sections = [
    { id: 'results', title: 'Results', body: results(comparison, layout) },
    drawn('curves', 'Precision and recall', 'Interpolated precision at eleven levels of recall, averaged over topics.'),
    others.length > 0 &&
      drawn(
        'topics',
        'Per-topic differences',
        `Each topic's value minus that of ${shownName(layout, baseline.name)}, from best to worst.`,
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
    !!provenance?.length && provenanceSection(provenance),
  ];
  return sections.filter((section) => section !== false);
}
