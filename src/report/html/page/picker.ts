// The controls with which a reader picks a topic and two systems to see their rankings.
import type { PageData } from '../data.ts';
import type { Choice } from './differences.ts';
import { clipped, element, labelled, menu, signed } from './elements.ts';
import { topicView } from './rankings.ts';

/** Fills the section of rankings, and returns a function that shows a given topic. */
export function showPicker(section: Element, data: PageData): (choice: Choice) => void {
  const snippets = new Map(data.snippets);
  const paired = data.systems.length > 1;
  const names = data.measures.map(({ name }) => name);
  const left = menu('left', data.systems);
  const right = menu('right', data.systems, paired ? 1 : 0);
  const [measure, topic] = [menu('order', names), menu('topic', [])];
  const search = Object.assign(element('input', ''), { id: 'search', type: 'search', placeholder: 'id or words' });
  const view = element('div', 'topic');

  function show(): void {
    const pair = paired ? [left.selectedIndex, right.selectedIndex] : [0];
    if (topic.value === '') view.replaceChildren(element('p', 'note', 'No topic matches.'));
    else view.replaceChildren(...topicView(data, snippets, Number(topic.value), pair, place()));
  }

  /** Says where the topic ranks among all, so that on a printed page the best topic is not taken for a typical one. */
  function place(): string {
    const order = `${data.systems[right.selectedIndex]}'s ${paired ? 'gain in ' : ''}${names[measure.selectedIndex]}`;
    return `This is number ${topic.selectedIndex + 1} of the ${topic.length} topics listed, by ${order}.`;
  }

  /** Lists the topics that match, from the right-hand system's greatest win to its greatest loss. */
  function list(wanted = topic.value): void {
    const m = measure.selectedIndex;
    const [from, to] = [left, right].map(({ selectedIndex }) => data.values[selectedIndex][m]);
    const words = search.value.trim().toLowerCase();
    const sign = data.measures[m].higherIsBetter ? 1 : -1;
    const matches = data.topics
      .map(({ id, text = '' }, t) => ({ id, text, t, change: to[t] - (paired ? from[t] : 0) }))
      .filter(({ id, text }) => `${id} ${text}`.toLowerCase().includes(words))
      .sort((a, b) => sign * (b.change - a.change));
    topic.replaceChildren();
    for (const { id, text, t, change } of matches) {
      topic.add(new Option([signed(change), id, clipped(text, 70)].filter(Boolean).join(' · '), String(t)));
    }
    const at = matches.findIndex(({ id, t }) => (wanted ? String(t) === wanted : id.toLowerCase() === words));
    topic.selectedIndex = Math.max(0, at);
    show();
  }

  function stepper(label: string, step: number): HTMLElement {
    const button = element('button', '', label);
    button.addEventListener('click', () => {
      topic.selectedIndex = (topic.selectedIndex + step + topic.length) % topic.length;
      show();
    });
    return button;
  }

  for (const control of [left, right, measure]) control.addEventListener('change', () => list());
  search.addEventListener('input', () => list(''));
  topic.addEventListener('change', show);
  const sides = paired ? [labelled('Left', left, 'wide'), labelled('Right', right, 'wide')] : [];
  const topics = labelled(
    paired ? "Topic, from the right's greatest win to its greatest loss" : 'Topic',
    topic,
    'wide',
  );
  section.append(
    element('div', 'controls', ...sides),
    element(
      'div',
      'controls',
      labelled('Order by', measure),
      labelled('Find', search),
      topics,
      stepper('Previous', -1),
      stepper('Next', 1),
    ),
    view,
  );
  list();
  return (choice) => {
    [left.selectedIndex, right.selectedIndex, measure.selectedIndex] = [0, choice.system, choice.measure];
    search.value = '';
    list(String(choice.topic));
    section.scrollIntoView();
  };
}
