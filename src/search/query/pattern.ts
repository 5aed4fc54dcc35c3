// The patterns of Terrier 5's queries. Each is matched and scored as if it were one term.

export type Pattern = TermPattern | GroupPattern;

export interface TermPattern {
  kind: 'term';
  text: string;
  /** The number of the only field in which it counts. */
  field?: number;
}

export interface GroupPattern {
  /** `any` needs one of its parts and `all` every one. `phrase` and `window` need them close together. */
  kind: 'any' | 'all' | 'phrase' | 'window';
  parts: readonly Pattern[];
  /** The size of a window, in tokens. */
  width?: number;
}

/** A scored part of a query that is not among its plain terms: a pattern, or another word with the same stem. */
export interface Operand {
  pattern: Pattern;
  weight: number;
  /** A model, in the notation, that scores this operand in place of the search's. */
  model?: string;
  /** If set, pBiL scores this operand, and counts a document's windows of this size. */
  binomialWindow?: number;
  /** Set if the operand counts only towards the query's largest weight. */
  isUnscored?: boolean;
}

export function isPlainTerm(pattern: Pattern): pattern is TermPattern {
  return pattern.kind === 'term' && pattern.field === undefined;
}

/** Whether an operand is scored exactly as a plain term is. */
export function isRepeat(operand: Operand): operand is Operand & { pattern: TermPattern } {
  const { pattern, model, binomialWindow, isUnscored } = operand;
  return isPlainTerm(pattern) && model === undefined && binomialWindow === undefined && !isUnscored;
}

/** Whether the collection has the terms that a pattern needs. */
export function canMatch(pattern: Pattern, isKnown: (term: string) => boolean): boolean {
  if (pattern.kind === 'term') return isKnown(pattern.text);
  const can = (part: Pattern) => canMatch(part, isKnown);
  return pattern.kind === 'any' ? pattern.parts.some(can) : pattern.parts.every(can);
}

export function termsOf(pattern: Pattern): string[] {
  return pattern.kind === 'term' ? [pattern.text] : pattern.parts.flatMap(termsOf);
}

/** Writes a pattern in the matchop syntax. Without `fields`, a field is written as its number. */
export function patternText(pattern: Pattern, fields?: readonly { name: string }[]): string {
  if (pattern.kind === 'term') {
    const { text, field } = pattern;
    return field === undefined ? text : `${text}.${fields?.[field].name ?? field}`;
  }
  const name = { any: 'syn', all: 'band', phrase: '1', window: `uw${pattern.width}` }[pattern.kind];
  return `#${name}(${pattern.parts.map((part) => patternText(part, fields)).join(' ')})`;
}
