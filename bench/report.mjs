/** Column headings, in order. A figure that is not listed comes last under its own name. */
const HEADINGS = {
  seconds: 'Time (s)',
  rate: 'Rate (MB/s)',
  latency: 'Latency (ms)',
  latency10: 'Latency at k=10 (ms)',
  latency1000: 'Latency at k=1000 (ms)',
  memory: 'Peak memory (MB)',
  overTar: 'Extra time over the time of tar',
  size: 'Size (MB)',
  postings: 'Postings (millions)',
  perPosting: 'Time for a posting (ns)',
  map: 'MAP',
  ndcg: 'nDCG@10',
  ndcg20: 'nDCG@20',
  score: 'Score',
  results: 'Results',
};

export function markdown({ machine, contests }) {
  const ratios = contests.flatMap(({ title, ratios }) => ratios.map((ratio) => [title, ...ratioCells(ratio)]));
  const sections = [
    `${machine.cores} cores of ${machine.processor}, ${machine.gigabytes} GB, ${machine.system}, Node ${machine.node}.`,
    '### Ratios',
    table(['Job', 'Figure', 'Against', 'Whippet', 'Must reach', 'Goal', 'Verdict'], ratios),
    ...contests.flatMap(({ title, rows }) => [`### ${title}`, figureTable(rows)]),
  ];
  return `${sections.join('\n\n')}\n`;
}

function ratioCells({ figure, kind, of, against, value, must, goal, verdict }) {
  const heading = HEADINGS[figure] ?? figure;
  const name = kind === 'limit' ? heading : `${heading.replace(/ \(.*/, '')}, ${kind}`;
  const cell = (number, prefix = '') =>
    number === undefined ? '' : `${prefix}${rounded(number)}${kind === 'limit' ? '' : '×'}`;
  const bounds = [must, goal].map((bound) => cell(bound, kind === 'speed-up' ? '≥ ' : '≤ '));
  return [of === 'whippet' ? name : `${name}: ${of}`, against ?? '', cell(value), ...bounds, verdict];
}

function figureTable(rows) {
  const keys = new Set([...Object.keys(HEADINGS), ...rows.flatMap(({ figures }) => Object.keys(figures))]);
  const shown = [...keys].filter((key) => rows.some(({ figures }) => figures[key] !== undefined));
  const cells = ({ name, figures, samples, faults }) => [
    name,
    ...shown.map((key) => (['map', 'ndcg'].includes(key) ? figures[key]?.toFixed(4) : rounded(figures[key])) ?? ''),
    samples.length,
    faults.join('; '),
  ];
  return table(['System', ...shown.map((key) => HEADINGS[key] ?? key), 'Runs', 'Faults'], rows.map(cells));
}

function rounded(number) {
  return number?.toLocaleString('en', number >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}

function table(headings, rows) {
  return [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
