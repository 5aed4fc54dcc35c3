// Parses Terrier 5's matchop queries, such as `otter #1(river bank) #combine:0=2(#syn(holt den))`.
import { InputError } from '../../base/errors.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { quoted } from '../../base/phrases.ts';
import { withoutPackage } from '../../formats/terrier/java-notation.ts';
import type { Index } from '../../index/read/reader.ts';
import { findField } from '../../models/fields.ts';
import { resolveModelFor } from '../../models/list.ts';
import { shareBinomialWindow } from './dependence.ts';
import { type Item, queryOfItems } from './items.ts';
import type { Pattern } from './pattern.ts';
import type { Query, QueryWarn } from './query.ts';
import { queryError } from './syntax.ts';

const MAX_NESTING = 16;
/** The tag of the items that Terrier's matching scores, once any item has a tag. */
const SCORED_TAG = 'firstmatchscore';
const SPACE = /\s*/y;
const OPERATOR = /#[^\s()]*\s*\(/y;
const WORD = /[^\s()#.]+/y;
const FIELD = /\.[^\s()#.]+/y;
const BASE64 = /\s*[A-Za-z0-9+/]+={0,2}\s*\)/y;
const CLOSE = /\)/y;

type TaggedItem = Item & { tags: string[] };

/** With `isAnalysed`, the words are terms of the index already, as with Terrier's `applypipeline:off`. */
export function parseMatchop(index: Index, text: string, isAnalysed: boolean, warn: QueryWarn): Query {
  const tagged = new Parser(text, index.view.contents.fields).query();
  const hasTags = tagged.some(({ tags }) => tags.length > 0);
  const items = tagged.map(({ tags, ...item }): Item => {
    if (!hasTags || tags.includes(SCORED_TAG)) return item;
    warn(`as in Terrier, a query that has tags is scored only on its parts with the tag ${SCORED_TAG}`);
    return { ...item, isUnscored: true };
  });
  const query = queryOfItems(index, items, (word) => (isAnalysed ? [word] : analyseWord(index, word)), warn);
  return { ...query, operands: shareBinomialWindow(query.operands ?? [], (term) => index.term(term).documents > 0) };
}

/** A word is never split, so one that the tokeniser would split or drop is only stemmed. */
function analyseWord({ analyser }: Index, word: string): string[] {
  const [token] = analyser.tokeniser.split(word);
  return token === word && !analyser.tokeniser.drops(word) ? analyser.terms(word) : [analyser.stemmer.stem(word)];
}

class Parser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly fields: readonly string[],
  ) {}

  query(): TaggedItem[] {
    const items: TaggedItem[] = [];
    for (this.match(SPACE); this.at < this.text.length; this.match(SPACE)) items.push(...this.element(0));
    return items;
  }

  /** A word or an operator. Only #combine and #tag make more than one item. */
  private element(depth: number): TaggedItem[] {
    const { at } = this;
    const item = (pattern: Pattern) => [{ pattern, weight: 1, tags: [] }];
    const opening = this.match(OPERATOR);
    if (opening === undefined) return item(this.term(this.match(WORD) ?? this.unexpected('a word or an operator')));
    if (depth >= MAX_NESTING) this.fail(`operators may nest ${MAX_NESTING} deep at most`, at);
    const [name, ...settings] = opening.slice(1, -1).trim().split(':');
    if (name === 'combine') return this.combine(settings, this.children(at, depth), at);
    if (settings.length > 0 && name !== 'fuzzy') this.fail('only #combine takes settings after a colon', at);
    if (name === 'base64') {
      const encoded = this.match(BASE64) ?? this.unexpected('Base64 text and ")"');
      return item(this.term(Buffer.from(encoded.slice(0, -1), 'base64').toString()));
    }
    if (name === 'tag') {
      this.match(SPACE);
      const tag = this.match(WORD) ?? this.unexpected('a tag');
      return this.children(at, depth).flatMap((child) => child.map((each) => ({ ...each, tags: [...each.tags, tag] })));
    }
    const width = Number(/^uw([1-9]\d*)$/.exec(name)?.[1]) || undefined;
    const kind = width ? 'window' : GROUPS.get(name);
    if (!kind) this.fail(`whippet reads #1, #uwN, #syn, #band, #combine, #base64 and #tag, and not #${name}`, at);
    const parts = this.children(at, depth, `#${name}`).map(([{ pattern }]) => pattern);
    return item({ kind, parts, width });
  }

  /** The elements up to the closing bracket. `group` names an operator that can hold only patterns. */
  private children(opening: number, depth: number, group?: string): TaggedItem[][] {
    const children: TaggedItem[][] = [];
    for (this.match(SPACE); !this.match(CLOSE); this.match(SPACE)) {
      if (this.at === this.text.length) this.fail('this operator is never closed', opening);
      if (group && ['#combine', '#tag'].some((name) => this.text.startsWith(name, this.at)))
        this.fail(`#combine and #tag cannot stand inside ${group}`, this.at);
      children.push(this.element(depth + 1));
    }
    return children.length > 0 ? children : this.fail('this operator is empty', opening);
  }

  private combine(settings: readonly string[], children: TaggedItem[][], at: number): TaggedItem[] {
    for (const setting of settings) {
      const [, key = '', value = ''] = /^([^=]+)=(.+)$/.exec(setting) ?? [];
      const items = children.flat();
      const weight = parseDecimal(value) ?? -1;
      if (/^\d+$/.test(key) && Number(key) < children.length && weight >= 0)
        for (const item of children[Number(key)]) item.weight *= weight;
      else if (key === 'tag') for (const item of items) item.tags.push(value);
      else if (key === 'req' && /^(true|false)$/.test(value))
        for (const item of items) item.sign = value === 'true' ? '+' : '-';
      else if (key === 'wmodel') for (const item of items) Object.assign(item, this.model(value, item.pattern, at));
      else
        this.fail(
          `#combine takes wmodel, req, tag, and weights of 0 or more for its parts 0 to ${children.length - 1}, and was given ${quoted(setting)}`,
          at,
        );
    }
    return children.flat();
  }

  private model(typed: string, pattern: Pattern, at: number): Pick<Item, 'model' | 'binomialWindow'> {
    const name = withoutPackage(typed).replace(/^dependence\./, '');
    // Terrier's pBiL2 is pBiL when a query names it.
    if (/^pBiL2?$/.test(name)) {
      if (pattern.kind !== 'phrase' && pattern.kind !== 'window') this.fail(`${name} scores only #1 and #uwN`, at);
      return { model: undefined, binomialWindow: pattern.width ?? 1 };
    }
    const { declaration } = this.located(at, () => resolveModelFor(name, this.fields));
    if (declaration.lengthPart) this.fail(`${name} scores whole queries, so it cannot score a part of one`, at);
    return { model: declaration.parameters.idf ? `${name}(idf=terrier)` : name, binomialWindow: undefined };
  }

  private term(text: string): Pattern {
    const { at } = this;
    const suffix = this.match(FIELD);
    if (suffix === undefined) return { kind: 'term', text };
    return {
      kind: 'term',
      text,
      field: this.located(at, () => findField(quoted(suffix), this.fields, suffix.slice(1))),
    };
  }

  private located<T>(at: number, step: () => T): T {
    try {
      return step();
    } catch (error) {
      throw error instanceof InputError ? queryError(this.text, at, error.message) : error;
    }
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private unexpected(expected: string): never {
    return this.fail(`expected ${expected}, found ${quoted(this.text.slice(this.at), 12)}`, this.at);
  }

  private fail(cause: string, at: number): never {
    throw queryError(this.text, at, `${cause}.`);
  }
}

const GROUPS = new Map<string, 'any' | 'all' | 'phrase'>([
  ['syn', 'any'],
  ['band', 'all'],
  ['1', 'phrase'],
  ['ow1', 'phrase'],
]);
