// Compares strings in byte order, as trec_eval does. JavaScript's own `<` compares UTF-16 code units.

/** Orders strings as their UTF-8 bytes, in which a surrogate pair follows every other character. */
export function compareUtf8(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
