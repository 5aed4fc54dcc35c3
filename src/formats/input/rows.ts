// Splits delimited text into rows of cells, allowing for quotes and comments.
import { startsComment } from './stray-text.ts';

/** A space stands for any run of spaces and tabs. */
export type Separator = '\t' | ' ' | ',' | ';';

const REST_OF_LINE = /[^\n]*/y;

export interface TextRow {
  /** Unquoted and trimmed. Empty cells at the end of the row are left off. */
  cells: string[];
  line: number;
}

/** Lets a reader tell its data from quoting and comments, since an id may contain quotes or start with `#`. */
export interface RowRules {
  /** Whether a line's words are a row as written, with no quotes to remove. Used only with space or tab separators. */
  isVerbatim?(words: string[]): boolean;
  /** Whether a line that starts with `#` is a row and not a comment. */
  isData?(cells: string[]): boolean;
}

/** A line's words. Only ASCII blanks separate them, as in trec_eval, so an id may hold any other kind of space. */
export function wordsOf(line: string): string[] {
  return line.match(/[^ \t\r\n]+/g) ?? [];
}

/**
 * Leaves out empty rows, `#` comments and Excel's `sep=` line. A cell counts as quoted only if the closing quote ends
 * the cell, so `"new york" hotels` keeps its quotes, and a stray quote does not absorb the text after it.
 */
export function* splitRows(text: string, separator: Separator, rules: RowRules = {}): Generator<TextRow, void> {
  const plainCell = new RegExp(separator === ' ' ? '[^ \\t\\n]*' : `[^${separator}\\n]*`, 'y');
  const padding = separator === ' ' ? /[ \t\r]*/y : /[ \r]*/y;
  const skip = (pattern: RegExp, from: number) => {
    pattern.lastIndex = from;
    pattern.test(text);
    return pattern.lastIndex;
  };
  const endsRow = (at: number) => at >= text.length || text[at] === '\n';
  let line = 1;
  for (let at = 0; at < text.length; at++, line++) {
    if (text[at] === '\ufeff') at++;
    const lineEnd = skip(REST_OF_LINE, at);
    if (rules.isVerbatim && (separator === ' ' || separator === '\t')) {
      const cells = wordsOf(text.slice(at, lineEnd));
      if (rules.isVerbatim(cells)) {
        yield { cells, line };
        at = lineEnd;
        continue;
      }
    }
    if (startsComment(text, at) || (at === 0 && /^sep=.\r?\n/.test(text))) {
      // The leading space keeps the line from being taken for a comment again.
      const [row] = rules.isData ? splitRows(` ${text.slice(at, lineEnd)}`, separator) : [];
      if (row && rules.isData?.(row.cells)) yield { cells: row.cells, line };
      at = lineEnd;
      continue;
    }
    const row: TextRow = { cells: [], line };
    for (;;) {
      at = skip(padding, at);
      const close = text[at] === '"' ? closingQuote(text, at) : -1;
      const after = close < 0 ? -1 : skip(padding, close + 1);
      const inside = close < 0 ? '' : text.slice(at + 1, close);
      const closed =
        close >= 0 && (endsRow(after) || (separator === ' ' ? after > close + 1 : text[after] === separator));
      if (closed && !spansRows(inside, separator)) {
        row.cells.push(inside.replaceAll('""', '"').trim());
        line += inside.split('\n').length - 1;
        at = after;
      } else {
        const end = skip(plainCell, at);
        row.cells.push(text.slice(at, end).trim());
        at = end;
      }
      if (endsRow(at)) break;
      if (separator !== ' ') at++;
    }
    while (row.cells.at(-1) === '') row.cells.pop();
    if (row.cells.length > 0) yield row;
  }
}

function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/**
 * Whether a seemingly quoted cell is really several rows. Tab-separated files seldom use quoting, so two stray quotes
 * in different rows are more likely than one cell that contains line breaks and tabs.
 */
function spansRows(inside: string, separator: Separator): boolean {
  return inside.includes('\n') && (separator === ' ' || (separator === '\t' && inside.includes('\t')));
}
