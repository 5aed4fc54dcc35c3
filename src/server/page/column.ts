// One column of the page: a choice of model and expansion, with the results that it gives.
import { element, labelled } from '../../report/html/page/elements.ts';
import { get, type IndexSummary, type Query, type SearchReply } from './api.ts';
import { resultItem } from './result.ts';

export function fillMenu(menu: HTMLSelectElement, choices: readonly (readonly [text: string, value?: string])[]): void {
  menu.replaceChildren(...choices.map(([text, value = text]) => new Option(text, value)));
}

/** Chooses a value if the menu has it, and otherwise the first. */
export function choose(menu: HTMLSelectElement, value: string | null): void {
  menu.value = value ?? '';
  menu.selectedIndex = Math.max(0, menu.selectedIndex);
}

export class Column {
  readonly section: HTMLElement;
  private readonly model = element('select', 'model');
  private readonly parameters = Object.assign(element('input', 'parameters'), { placeholder: 'e.g. b=0.4' });
  private readonly expansion = element('select', 'expansion');
  private readonly status = Object.assign(element('div', 'status'), { role: 'status' });
  private readonly list = element('ol', '');
  /** The docids that are shown, in order. */
  docids: string[] = [];
  /** Counts searches, so that a late reply cannot replace a newer one. */
  private latest = 0;

  /** `suffix` ends the names of this column's settings in the page's URL. */
  constructor(
    name: string,
    private readonly suffix: string,
  ) {
    const controls = [
      labelled('Model', this.model),
      labelled('Parameters', this.parameters),
      labelled('Expansion', this.expansion),
    ];
    this.section = element('section', '', element('div', 'row settings', ...controls), this.status, this.list);
    this.section.ariaLabel = name;
  }

  restore(index: IndexSummary, saved: URLSearchParams): void {
    fillMenu(
      this.model,
      index.models.map((name) => [name]),
    );
    fillMenu(this.expansion, [['None', ''], ...index.expansions.map((name) => [name] as const)]);
    choose(this.model, saved.get(`model${this.suffix}`) ?? index.defaultModel);
    choose(this.expansion, saved.get(`expand${this.suffix}`));
    this.parameters.value = saved.get(`parameters${this.suffix}`) ?? '';
  }

  saved(): Query {
    const values = { model: this.model.value, expand: this.expansion.value, parameters: this.parameters.value };
    return Object.fromEntries(Object.entries(values).map(([key, value]) => [key + this.suffix, value]));
  }

  clear(...messages: HTMLElement[]): void {
    this.latest++;
    this.docids = [];
    this.status.replaceChildren(...messages);
    this.list.replaceChildren();
    this.list.ariaBusy = 'false';
  }

  async search(index: IndexSummary, common: Query, hits: number, qid: string): Promise<void> {
    const own = ++this.latest;
    const parameter = this.parameters.value.replace(/\s*=\s*/g, '=').split(/[\s,]+/);
    const search = { ...common, model: this.model.value, expand: this.expansion.value, parameter };
    const wanted = { ...search, qid, hits: String(hits), snippets: 'true', max_doc_length: '0' };
    this.list.ariaBusy = 'true';
    const reply = await get<SearchReply>(['v1', index.name, 'search'], wanted).catch((error: Error) => error);
    if (own !== this.latest) return;
    if (reply instanceof Error) return this.clear(element('p', 'error', reply.message));
    const { ranking, candidates, measures = {}, warnings = [] } = reply;
    const figures = Object.entries(measures).map(([name, value]) =>
      element('span', '', `${name} `, element('b', '', value.toFixed(4))),
    );
    this.clear(
      element(
        'p',
        'note',
        candidates.length > 0 ? `The best ${candidates.length} by ${ranking}` : 'No document matches.',
      ),
      element('p', 'measures', ...figures),
      ...warnings.map((warning) => element('p', 'error', `Warning: ${warning}`)),
    );
    this.docids = candidates.map(({ docid }) => docid);
    this.list.append(...candidates.map((each) => resultItem(each, { index, search, isJudged: figures.length > 0 })));
  }

  /** Shows how far each result has moved from its rank in the other column. */
  compareWith(other: Column): void {
    for (const [at, label] of this.list.querySelectorAll('.move').entries()) {
      const before = other.docids.indexOf(this.docids[at]);
      const move = before > at ? `up ${before - at}` : `down ${at - before}`;
      label.textContent = before < 0 ? 'new' : before === at ? '' : move;
    }
  }
}
