// Shows two systems' rankings for one topic.
import { counted } from '../../../base/phrases.ts';
import { formatFixed } from '../../../evaluation/decimals.ts';
import type { PageData, TopicPool } from '../data.ts';
import { element } from './elements.ts';

/** One topic's heading, and two systems' rankings side by side. */
export function topicView(
  data: PageData,
  snippets: Map<string, string>,
  t: number,
  pair: number[],
  place: string,
): Node[] {
  const { id, text, relevant, pool } = data.topics[t];
  const title = element('h3', '', `Topic ${id}`, text !== undefined && element('q', '', text));
  const count = `The qrels have ${counted(relevant, 'relevant document')}.`;
  const columns = pair.map((system, side) => {
    const values = data.measures.map(({ name }, m) => {
      return element('span', '', `${name} `, element('b', '', formatFixed(data.values[system][m][t], 4)));
    });
    const head = element('header', '', element('h4', '', data.systems[system]), element('p', '', ...values));
    return element('div', 'ranking', head, pool && ranking(data, snippets, pool, system, pair[1 - side]));
  });
  const note = pool
    ? `Each ranking is cut at ${data.depth}.`
    : 'To stay small, this page holds rankings only for the topics on which the systems differ most.';
  const view = element('div', 'pair', ...columns);
  view.addEventListener('pointerover', ({ target }) => {
    const pointed = (target as Element).closest('li')?.dataset.at;
    for (const row of view.querySelectorAll('li')) row.classList.toggle('twin', row.dataset.at === pointed);
  });
  return [title, element('p', 'note', `${place} ${count} ${note}`), view];
}

function ranking(data: PageData, snippets: Map<string, string>, pool: TopicPool, system: number, other?: number): Node {
  if (pool.rankings[system].length === 0) return element('p', 'note', 'No results.');
  const grades = new Map(pool.grades);
  const beyond = other !== undefined && pool.rankings[other].length < data.depth ? 'none' : `>${data.depth}`;
  const rows = pool.rankings[system].map((at, i) => {
    const [docno, grade] = [pool.docnos[at], grades.get(at)];
    const kind = grade === undefined ? 'unjudged' : grade >= data.level ? 'relevant' : 'irrelevant';
    const verdict = grade === undefined ? kind : `${kind === 'relevant' ? kind : 'not relevant'} (${grade})`;
    const there = other === undefined ? undefined : pool.rankings[other].indexOf(at) + 1;
    const row = element(
      'li',
      kind,
      element('span', 'rank', String(i + 1)),
      element('span', 'docno', docno),
      element('span', 'grade', verdict),
      there !== undefined && element('span', 'there', `other: ${there > 0 ? there : beyond}`),
      snippets.has(docno) &&
        Object.assign(element('p', 'snippet', snippets.get(docno)), { title: snippets.get(docno) }),
    );
    row.dataset.at = String(at);
    return row;
  });
  return element('ol', '', ...rows);
}
