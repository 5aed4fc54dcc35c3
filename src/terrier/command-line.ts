// Formats the whippet command that --print-command shows.
/** Prefixes a path that starts with a dash, so that it is not read as a flag. */
export function operand(path: string): string {
  return /^-./.test(path) ? `./${path}` : path;
}

/** Quotes the words of a whippet command for a POSIX shell. */
export function commandLine(words: readonly string[]): string {
  const quote = (word: string) => (/^[\w./:,=+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return `whippet ${words.map(quote).join(' ')}\n`;
}
