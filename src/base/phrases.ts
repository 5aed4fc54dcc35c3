// Builds the parts of messages: lists, counts, and users' text in a form that is safe to print.

/** "a", "a and b", "a, b and c". */
export function listed(items: readonly string[], conjunction = 'and'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** The first few of a list that may be long: "a, b, c and 40 more". */
export function examples(items: readonly string[], most = 5, total = items.length): string {
  return listed(total <= most ? items : [...items.slice(0, most), `${grouped(total - most)} more`]);
}

/** "1 topic", "11,429 documents". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** A whole number with commas between thousands. `toLocaleString` would cost some 20 ms of start-up. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** The user's text in quotes, cut short and with control characters escaped. */
export function quoted(text: string, most = 60): string {
  return JSON.stringify(text.length > most ? `${text.slice(0, most)}…` : text);
}

const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** The user's text on one line. A character that could control a terminal or break XML is shown as an escape code. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escapeCode);
}

/** Like `printable`, for a whole message or report, which keeps its line breaks and tabs. */
export function printableLines(text: string): string {
  return text.replace(UNPRINTABLE, (sign) => (sign === '\n' || sign === '\t' ? sign : escapeCode(sign)));
}

/** One UTF-16 code unit as JSON escapes it. */
export function escapeCode(sign: string): string {
  return `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
