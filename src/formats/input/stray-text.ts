// Recognises text that gets into data files by accident: spreadsheet errors such as `#N/A`, and pasted Markdown.
import { InputError, type Place } from '../../base/errors.ts';
import { lineAt } from './lines.ts';

const SPREADSHEET_ERROR = /#(?:N\/A|(?:DIV\/0|REF|VALUE|NUM|NULL|SPILL)!|NAME\?)(?=[\t,;]| +Q?0 |$)/y;

/** A row that starts with `#` is a comment, unless it starts with a spreadsheet error where its id should be. */
export function startsComment(text: string, at = 0): boolean {
  SPREADSHEET_ERROR.lastIndex = at;
  return text[at] === '#' && !SPREADSHEET_ERROR.test(text);
}

export function refuseSpreadsheetError(id: string, place: Place): void {
  if (id[0] === '#' && !startsComment(id))
    throw new InputError(`a spreadsheet's error, ${id}, stands in place of an id. Repair its formula.`, place);
}

/** Refuses a Markdown fence, or comments above JSON. Both come from copying an example out of a web page. */
export function refusePastedMarkup(text: string, file: string): void {
  const start = Math.max(0, text.search(/\S/));
  const head = text.slice(start, start + 4096);
  const place = () => ({ file, line: lineAt(text, start) });
  if (head.startsWith('```')) throw new InputError('this is a Markdown fence. Remove it and its partner.', place());
  if (/^(?:(?:\/\/|#).*\r?\n\s*)+(?:\{\s*"|\[\s*\{)/.test(head))
    throw new InputError('JSON has no comments. Remove this line.', place());
}
