// This folder reads what users write to choose and configure things: the notation, such as `BM25(b=0.4)` or
// `nDCG@10`, and options. This file parses the notation into a `Call`, and formats one as text.
import { InputError } from '../base/errors.ts';
import { sameName } from '../base/names.ts';
import { quoted } from '../base/phrases.ts';

/** `Name(positional,key=value)@cutoff`, parsed but not yet checked against any declaration. It is plain JSON. */
export interface Call {
  name: string;
  arguments: Argument[];
  cutoff?: string;
}

export interface Argument {
  /** Absent for a positional argument. */
  key?: string;
  value: Value;
}

/** Numbers, grids (`0.1:1:0.1`) and intervals (`0:1`) stay text here, so that their decimals are exact. */
export type Value = string | Value[] | Call;

const MAX_NESTING = 16;
const WORD = /[^\s()[\],=@'"]+/y;
const STRING = /"((?:[^"]|"")*)"|'((?:[^']|'')*)'/y;

export function parseCall(text: string): Call {
  const value = parseValue(text);
  if (Array.isArray(value)) throw new InputError(`${quoted(text)}: expected a name, such as BM25 or BM25(b=0.4)`);
  return asCall(value);
}

/** A bare name is a call without arguments. */
export function asCall(value: string | Call): Call {
  return typeof value === 'string' ? { name: value, arguments: [] } : value;
}

export function parseValue(text: string): Value {
  const parser = new Parser(text);
  const value = parser.value(0);
  parser.expectEnd();
  return value;
}

export function formatCall({ name, arguments: given, cutoff }: Call): string {
  const inside = given.map(({ key, value }) => (key === undefined ? '' : `${key}=`) + formatValue(value));
  return name + (inside.length > 0 ? `(${inside.join(',')})` : '') + (cutoff === undefined ? '' : `@${cutoff}`);
}

export function formatValue(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(formatValue).join(',')}]`;
  if (typeof value !== 'string') return formatCall(value);
  return matchAt(WORD, value, 0)?.[0] === value ? value : `"${value.replaceAll('"', '""')}"`;
}

export function splitArguments(call: Call): { positional: Value[]; named: Argument[] } {
  return {
    positional: call.arguments.filter(({ key }) => key === undefined).map(({ value }) => value),
    named: call.arguments.filter(({ key }) => key !== undefined),
  };
}

/** A copy of `call` in which `key` has `value`. */
export function withArgument(call: Call, key: string, value: Value): Call {
  const others = call.arguments.filter((each) => each.key === undefined || !sameName(each.key, key));
  return { ...call, arguments: [...others, { key, value }] };
}

/** Splits text at each match of a sticky pattern of one character, except inside brackets and quotes. */
export function splitOutsideBrackets(text: string, separator: RegExp): string[] {
  const pieces: string[] = [];
  let [start, depth] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const string = matchAt(STRING, text, at);
    if (string) at += string[0].length - 1;
    else if ('([{'.includes(text[at])) depth++;
    else if (')]}'.includes(text[at])) depth--;
    else if (depth === 0 && matchAt(separator, text, at)) {
      pieces.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...pieces, text.slice(start)].map((piece) => piece.trim());
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  value(depth: number): Value {
    if (depth > MAX_NESTING) this.fail(`at most ${MAX_NESTING} levels of brackets`);
    if (this.take('[')) return this.sequence(']', () => this.value(depth + 1));
    const string = this.match(STRING);
    if (string) return string[1]?.replaceAll('""', '"') ?? string[2].replaceAll("''", "'");
    const name = this.word('a name or a value');
    const given = this.take('(') ? this.sequence(')', () => this.argument(depth + 1)) : undefined;
    if (this.take('@')) return { name, arguments: given ?? [], cutoff: this.word('a cut-off') };
    return given ? { name, arguments: given } : name;
  }

  expectEnd(): void {
    this.skipSpace();
    if (this.at < this.text.length) this.fail('the end');
  }

  private argument(depth: number): Argument {
    const first = this.value(depth);
    return typeof first === 'string' && this.take('=') ? { key: first, value: this.value(depth) } : { value: first };
  }

  private sequence<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.take(close)) return items;
    do items.push(item());
    while (this.take(','));
    if (!this.take(close)) this.fail(`"," or "${close}"`);
    return items;
  }

  private word(expected: string): string {
    return this.match(WORD)?.[0] ?? this.fail(expected);
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    this.skipSpace();
    const found = matchAt(pattern, this.text, this.at);
    this.at += found?.[0].length ?? 0;
    return found;
  }

  private take(character: string): boolean {
    this.skipSpace();
    if (this.text[this.at] !== character) return false;
    this.at++;
    return true;
  }

  private skipSpace(): void {
    while (/\s/.test(this.text[this.at] ?? '')) this.at++;
  }

  private fail(expected: string): never {
    const found = this.at < this.text.length ? quoted(this.text.slice(this.at), 12) : 'the end';
    throw new InputError(`${quoted(this.text, 200)}: expected ${expected}, found ${found}`);
  }
}
