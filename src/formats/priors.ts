// Reads a file of document priors, which has a docno and a number on each line.
import { InputError, type Warn } from '../base/errors.ts';
import { parseDecimal } from '../base/numbers.ts';
import { quoted } from '../base/phrases.ts';
import { inputChunks } from './input/read.ts';

export interface PriorBatch {
  docnos: string[];
  values: number[];
  lines: number[];
  /**
   * For each row whose first word has quotes or a leading `#`, that word exactly as written. If the index has such a
   * docno, it is the one meant. Otherwise the row's entry in `docnos` applies, which is empty for a comment.
   */
  verbatim: Map<number, string>;
}

const BATCH_ROWS = 1 << 20;
const LONGEST_LINE = 1 << 16;
const TWO_WORDS = /^[ \t]*([^\0- ]+)[ \t]+([^\0- ]+)[ \t\r]*$/;
const ROW = /^"?([^\s"]+?)"?(?:\s*[,;]\s*|\s+)"?([^\s",;]+)"?$/;

/**
 * Yields the rows in batches. White space, a comma or a semicolon may separate the cells. The first row may be a
 * header.
 */
export async function* readPriors(file: string, warn: Warn): AsyncGenerator<PriorBatch> {
  let batch: PriorBatch = { docnos: [], values: [], lines: [], verbatim: new Map() };
  let [line, rows, started, headed] = [0, 0, false, false];
  function take(saved: string): void {
    line++;
    const text = saved.trim().replace(/[,;]+$/, '');
    const [, docno = '', number = ''] = text.startsWith('#') ? [] : (ROW.exec(text) ?? []);
    const [, word, second = ''] = TWO_WORDS.exec(saved) ?? [];
    const written = word === docno ? undefined : parseDecimal(second);
    if (written !== undefined) {
      batch.verbatim.set(batch.docnos.length, word);
      add(docno || (text.startsWith('#') ? '' : word), written);
      return;
    }
    if (text === '' || text.startsWith('#')) return;
    const value = parseDecimal(number);
    if (value === undefined && !started && !headed && !/(\d|nan|inf|infinity)"?$/i.test(text)) {
      headed = true;
      warn(`${file}:${line}: skipped the header ${quoted(text)}.`);
      return;
    }
    // A decimal comma would otherwise pass for the separator.
    if (value === undefined || /;\d+$/.test(docno))
      throw new InputError(`expected a docno and a finite number, found ${quoted(text)}`, { file, line });
    add(docno, value);
  }
  function add(docno: string, value: number): void {
    rows++;
    started ||= docno !== '';
    batch.docnos.push(docno);
    batch.values.push(value);
    batch.lines.push(line);
  }
  let rest = '';
  for await (const chunk of inputChunks(file, warn)) {
    const lines = (rest + chunk.toString()).split('\n');
    rest = lines.pop() ?? '';
    for (const text of lines) take(text);
    if (rest.length > LONGEST_LINE)
      throw new InputError('this line is over 64 KB long. Put one docno and one number on each line.', {
        file,
        line: line + 1,
      });
    if (batch.docnos.length < BATCH_ROWS) continue;
    yield batch;
    batch = { docnos: [], values: [], lines: [], verbatim: new Map() };
  }
  take(rest);
  if (rows === 0)
    throw new InputError('the file holds no priors: expected a docno and a number on each line', { file });
  yield batch;
}
