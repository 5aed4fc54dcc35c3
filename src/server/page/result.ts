// One result on the page: its heading and snippet, and the explanation and text that open below it.
import { element } from '../../report/html/page/elements.ts';
import type { Explanation } from '../../search/explain/explain.ts';
import { type Candidate, get, type IndexSummary, type Query } from './api.ts';

export interface ResultContext {
  index: IndexSummary;
  /** The query and the settings that gave the result. */
  search: Query;
  isJudged: boolean;
}

export function resultItem({ docid, score, rank, snippet, grade }: Candidate, context: ResultContext): HTMLElement {
  const { index, search, isJudged } = context;
  const pieces = snippet?.map(({ text, match }) => (match ? element('mark', '', text) : text));
  const explanation = async () => explanationOf(await get(['v1', index.name, 'explain'], { ...search, docid }));
  const text = async () => textBlock('text', (await get<{ doc: string }>(['v1', index.name, 'doc', docid])).doc.trim());
  return element(
    'li',
    '',
    element(
      'div',
      'heading',
      element('span', 'rank', `${rank}.`),
      element('b', 'docid', docid),
      isJudged && gradeLabel(grade),
      element('span', 'move'),
      element('span', 'score', score.toFixed(4)),
    ),
    pieces && textBlock('snippet', ...pieces),
    element(
      'div',
      'details',
      loadedOnOpening('Why this score', explanation),
      index.storeText && loadedOnOpening('Whole text', text),
    ),
  );
}

/** A document may be written from right to left. */
function textBlock(className: string, ...content: (Node | string)[]): HTMLElement {
  return Object.assign(element('p', className, ...content), { dir: 'auto' });
}

function gradeLabel(grade: number | undefined): HTMLElement {
  if (grade === undefined) return element('span', 'grade', 'unjudged');
  return grade > 0
    ? element('span', 'grade relevant', `relevant (${grade})`)
    : element('span', 'grade', 'not relevant');
}

function loadedOnOpening(title: string, load: () => Promise<HTMLElement>): HTMLElement {
  const body = element('div', '', 'Loading…');
  const details = element('details', '', element('summary', '', title), body);
  details.addEventListener('toggle', async () => {
    if (details.open) body.replaceChildren(await load().catch((error) => element('p', 'error', error.message)));
  });
  return details;
}

function explanationOf({ terms, lengthScore, proximity, score, length, collection }: Explanation): HTMLElement {
  const row = (cell: 'th' | 'td', ...texts: string[]) =>
    element('tr', '', ...texts.map((text) => element(cell, '', text)));
  const part = (name: string, value: number) => row('td', name, '', '', '', value.toFixed(4));
  const termRows = terms.map(({ term, added, leftOut, weight, tf, documents, score }) => {
    const remark = leftOut ?? (added ? 'added' : undefined);
    const figures = [String(Number(weight.toFixed(4))), String(tf), documents.toLocaleString('en'), score.toFixed(4)];
    return row('td', remark ? `${term} (${remark})` : term, ...figures);
  });
  const otherRows = proximity.map((each) => part(each.stage, each.score));
  if (lengthScore !== undefined) otherRows.unshift(part("The document's length", lengthScore));
  return element(
    'div',
    '',
    element(
      'table',
      '',
      element('thead', '', row('th', 'Term', 'Weight', 'tf', 'df', 'Score')),
      element('tbody', '', ...termRows, ...otherRows),
      element('tfoot', '', part('Total', score)),
    ),
    element('p', 'note', `It has ${length} tokens, and the average is ${collection.averageLength.toFixed(1)}.`),
  );
}
