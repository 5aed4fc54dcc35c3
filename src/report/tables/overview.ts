// Lays out the table of several collections, with a row for each system and a column for each collection.
import { counted } from '../../base/phrases.ts';
import { type Overview, overviewOf } from '../../evaluation/comparison/overview.ts';
import { MEAN_COLUMN, shownName, type TableLayout } from './layout.ts';
import { describeMarks, scoreCells, type TableSet, valueCells } from './tables.ts';

/** With several measures, the rows are repeated for each. The mean is over the collections that are shown, if any are. */
export function overviewTables({ collections, systems }: Overview, layout: TableLayout): TableSet {
  const columns = layout.collections ?? [...Object.keys(collections), MEAN_COLUMN];
  const shown = columns.filter((name) => name !== MEAN_COLUMN);
  const averaged = shown.length > 0 ? Object.fromEntries(shown.map((name) => [name, collections[name]])) : collections;
  const means = overviewOf(averaged, []).systems;
  const [first] = Object.values(averaged);
  const measures = layout.measures ?? [...first.measures.keys()];
  const measureName = (m: number) => shownName(layout, means[0].scores[m].measure);
  const isGrouped = measures.length > 1;
  const rows = measures.flatMap((m) => {
    const values = means.map(({ scores }) => scores[m].mean);
    const cells = columns.map((name) =>
      name === MEAN_COLUMN
        ? valueCells(values, first.measures[m].higherIsBetter, layout)
        : scoreCells(collections[name], m, layout),
    );
    return systems.map(({ name }, s) => [
      ...(isGrouped ? [{ text: measureName(m) }] : []),
      { text: shownName(layout, name) },
      ...cells.map((column) => column[s]),
    ]);
  });
  const labels = isGrouped ? ['Measure', 'System'] : ['System'];
  const head = [...labels, ...columns.map((name) => (name === MEAN_COLUMN ? 'Mean' : shownName(layout, name)))];
  const scope = [
    `${isGrouped ? 'Results' : measureName(measures[0])} on ${counted(Object.keys(averaged).length, 'collection')}.`,
    columns.includes(MEAN_COLUMN) && 'Each counts the same in the mean, which is not tested.',
    ...systems.map(
      ({ name, fitOn }) => fitOn && `${shownName(layout, name)} was fitted on ${shownName(layout, fitOn)}.`,
    ),
  ];
  return {
    main: { head, labels: labels.length, rows },
    scope: scope.filter(Boolean).join(' '),
    ...describeMarks(first, layout, isGrouped ? 'collection and measure' : 'collection'),
  };
}
