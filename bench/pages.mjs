// Makes the tables of README.md and docs/benchmark.md from the published results.
import { boundsOf, figuresOf, headingOf, nameOf, numberOf, resultOf, table, titleOf } from './report.mjs';
import { SHAPE_NAMES } from './shapes.mjs';

const README_SHAPES = ['passages', 'news'];
const GENERATED = /(<!-- bench\/publish\.mjs writes this part\. -->\n).*?(<!-- The generated part ends here\. -->)/s;
/** A contest without targets that has more rows than this gets a table of its own. */
const MOST_INLINE_ROWS = 7;

/** Each page's path from the root, and the function that makes its generated part. */
export const PAGES = { 'README.md': headlines, 'docs/benchmark.md': allResults };

export function withGeneratedPart(page, text) {
  if (!GENERATED.test(page)) throw new Error('the page has no marks around its generated part');
  return page.replace(GENERATED, (_, opening, closing) => `${opening}\n${text}\n\n${closing}`);
}

/** Every target that has a `headline`, whether whippet leads or not. */
function headlines(contests) {
  const rows = byShape(contests, README_SHAPES, (_, ratio) => ratio.headline).map(({ name, cells }) => [
    name,
    ...cells.map((cell) => (cell ? resultOf(cell.ratio) : 'not measured')),
  ]);
  return table(['Job', ...README_SHAPES.map(capitalised)], rows);
}

function allResults(contests) {
  const runs = [...new Set(contests.map(runOf))];
  const mark = (contest) => (runs.length > 1 ? ` [${runs.indexOf(runOf(contest)) + 1}]` : '');
  const result = (ratio) => `${resultOf(ratio)}${ratio.verdict === 'missed' ? ', **missed**' : ''}`;
  const labelOf = ({ title }, ratio) => `${title} | ${nameOf(ratio)} | ${boundsOf(ratio)}`;
  const shaped = byShape(contests, SHAPE_NAMES, labelOf).map(({ name, cells }) => [
    name,
    ...cells.map((cell) => (cell ? result(cell.ratio) + mark(cell.contest) : '')),
  ]);
  const others = contests.filter(({ shape }) => !shape);
  const tabled = others.filter(({ rows }) => rows.length > MOST_INLINE_ROWS);
  const lines = others.flatMap((contest) => {
    const job = contest.title + mark(contest);
    if (contest.ratios.length === 0) return tabled.includes(contest) ? [] : [[job, '', '', inlineFigures(contest)]];
    return contest.ratios.map((ratio) => [job, nameOf(ratio), boundsOf(ratio), result(ratio)]);
  });
  return [
    runs.map((run, i) => `${i + 1}. ${run}`).join('\n'),
    table(['Job', 'Figure', 'Target', ...SHAPE_NAMES.map(capitalised)], shaped),
    table(['Job', 'Figure', 'Target', 'Result'], lines),
    ...tabled.flatMap((contest) => [`${titleOf(contest)}${mark(contest)}:`, medianTable(contest)]),
  ].join('\n\n');
}

/** Gathers the ratios that `labelOf` gives the same label into one row, with a cell for each shape. */
function byShape(contests, shapes, labelOf) {
  const rows = new Map();
  for (const contest of contests.filter(({ shape }) => shapes.includes(shape))) {
    for (const ratio of contest.ratios) {
      const name = labelOf(contest, ratio);
      if (!name) continue;
      if (!rows.has(name)) rows.set(name, { name, cells: shapes.map(() => undefined) });
      rows.get(name).cells[shapes.indexOf(contest.shape)] = { contest, ratio };
    }
  }
  return [...rows.values()];
}

function inlineFigures({ rows }) {
  const lists = figuresOf(rows).map((key) => {
    const values = rows.filter(({ figures }) => key in figures).map((row) => `${row.name} ${numberOf(row, key)}`);
    return `${headingOf(key)}: ${values.join(', ')}.`;
  });
  return lists.join(' ');
}

function medianTable({ rows }) {
  const keys = figuresOf(rows);
  const cells = rows.map((row) => [row.name, ...keys.map((key) => numberOf(row, key))]);
  return table(['System', ...keys.map(headingOf)], cells);
}

function runOf({ date, commit, machine }) {
  return `${date}, at commit ${commit}, on ${machine}.`;
}

function capitalised(word) {
  return word[0].toUpperCase() + word.slice(1);
}
