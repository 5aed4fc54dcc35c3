// The search page. Its whole state is in the URL's fragment, so a search can be bookmarked, and Back returns to it.
import { get, type IndexSummary, keepToken, NeedsToken, queryString } from './api.ts';
import { Column, choose, fillMenu } from './column.ts';

type PageTopic = { id: string; text: string; judged: boolean };

const PAGE_SIZE = 10;
const MOST_HITS = 1000;

const byId = <T extends HTMLElement>(id: string) => document.getElementById(id) as T;
const [form, unlock, more, failure] = ['search', 'unlock', 'more', 'failure'].map((id) => byId(id));
const [query, compare, token] = ['query', 'compare', 'token'].map((id) => byId<HTMLInputElement>(id));
const [indexMenu, topicMenu, syntaxMenu] = ['index', 'topic', 'syntax'].map((id) => byId<HTMLSelectElement>(id));
const [first, second] = [new Column('First setting', ''), new Column('Second setting', '2')];
let indexes: IndexSummary[] = [];
let topics: PageTopic[] = [];
let hits = PAGE_SIZE;

async function start(): Promise<void> {
  try {
    ({ indexes } = await get<{ indexes: IndexSummary[] }>(['v1']));
    ({ topics } = await get<{ topics: PageTopic[] }>(['topics']));
  } catch (error) {
    failure.textContent = (error as Error).message;
    unlock.hidden = !(error instanceof NeedsToken);
    // A link cannot bear the token.
    byId('api').hidden = true;
    return token.focus();
  }
  failure.textContent = '';
  [unlock.hidden, form.hidden] = [true, false];
  const topicLabel = ({ id, text, judged }: PageTopic) => `${id}: ${text.slice(0, 80)}${judged ? ' (judged)' : ''}`;
  fillMenu(
    indexMenu,
    indexes.map(({ name }) => [name]),
  );
  fillMenu(topicMenu, [['None', ''], ...topics.map((topic) => [topicLabel(topic), topic.id] as const)]);
  fillMenu(
    syntaxMenu,
    indexes[0].querySyntaxes.map((name) => [name]),
  );
  byId('index-choice').hidden = indexes.length === 1;
  byId('topic-choice').hidden = topics.length === 0;
  byId('columns').append(first.section, second.section);
  window.addEventListener('popstate', restore);
  query.focus();
  await restore();
}

function restore(): Promise<void> {
  const saved = new URLSearchParams(location.hash.slice(1));
  choose(indexMenu, saved.get('index'));
  choose(topicMenu, saved.get('topic'));
  choose(syntaxMenu, saved.get('syntax'));
  query.value = saved.get('query') ?? '';
  compare.checked = saved.has('model2');
  for (const column of [first, second]) column.restore(indexes[indexMenu.selectedIndex], saved);
  return search(PAGE_SIZE);
}

function save(): void {
  const state = { query: query.value, index: indexMenu.value, topic: topicMenu.value, syntax: syntaxMenu.value };
  const fragment = `#${queryString({ ...state, ...first.saved(), ...(compare.checked && second.saved()) })}`;
  if (fragment !== location.hash) history.pushState(null, '', fragment);
}

async function search(count: number): Promise<void> {
  hits = count;
  const index = indexes[indexMenu.selectedIndex];
  const advice = index.storeText ? '' : ' Index with --store-text to see snippets.';
  byId('about').textContent = `${index.name} has ${index.documents.toLocaleString('en')} documents.${advice}`;
  second.section.hidden = !compare.checked;
  const shown = compare.checked ? [first, second] : [first];
  const common = { query: query.value.trim(), querySyntax: syntaxMenu.value };
  await Promise.all(
    shown.map((column) => (common.query ? column.search(index, common, hits, topicMenu.value) : column.clear())),
  );
  second.compareWith(first);
  more.hidden = hits >= MOST_HITS || shown.every(({ docids }) => docids.length < hits);
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  save();
  void search(PAGE_SIZE);
});
form.addEventListener('change', ({ target }) => {
  // A text box waits for Enter, so that leaving it does not replace the results under the pointer.
  if (target !== compare && !(target instanceof HTMLSelectElement)) return;
  if (target === topicMenu) query.value = topics[topicMenu.selectedIndex - 1]?.text ?? query.value;
  save();
  void search(PAGE_SIZE);
});
more.addEventListener('click', () => search(hits + PAGE_SIZE));
unlock.addEventListener('submit', (event) => {
  event.preventDefault();
  keepToken(token.value);
  void start();
});
document.addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  query.focus();
  query.select();
});
void start();
