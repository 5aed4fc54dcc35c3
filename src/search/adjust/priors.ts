// Reads a value for each document of an index from a file, for the modifier and the feature that are called Prior.
import { InputError, type Warn } from '../../base/errors.ts';
import { sumOf } from '../../base/math/sum.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { counted, quoted } from '../../base/phrases.ts';
import { warnOfSpellings } from '../../base/spellings.ts';
import { readText } from '../../formats/input/read.ts';
import { readPriors } from '../../formats/priors.ts';
import { spellingsIn } from '../../index/read/find-documents.ts';
import type { Index } from '../../index/read/reader.ts';
import type { Setting } from '../../notation/parameters.ts';

export const priorParameters = {
  missing: { default: 0, about: 'the value of a document that the file lacks' },
  by: {
    default: 'docno',
    choices: ['docno', 'number', 'line'],
    about: "what names a line's document: its docno, its number in the index from 0, or the place of the line",
  },
  column: {
    default: 0,
    min: 0,
    integer: true,
    about: 'by number or line, the column of the values from 1, or 0 for the usual',
  },
  scale: {
    default: 'none',
    choices: ['none', 'mean', 'range'],
    about: "whether the collection's values are scaled to a mean of 1, or to the range from 0 to 1",
  },
} as const;

type PriorSetting = Setting<typeof priorParameters>;

/** Each document's value, by its number. */
export async function priorValues(
  file: string,
  index: Index,
  setting: PriorSetting,
  warn: Warn,
): Promise<Float64Array> {
  const { by, column, missing, scale } = setting;
  if (by === 'docno' && column > 0)
    throw new InputError('Prior takes a column only with by=number or by=line. Head the wanted column "prior".');
  const placed = await (by === 'docno' ? placePriors(file, index, warn) : placeByNumber(file, index, setting, warn));
  const lacking = placed.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  if (lacking > 0)
    warn(
      `${file} has no value for ${counted(lacking, 'document')}, which get the value of Prior's parameter "missing".`,
    );
  const values = placed.map((value) => (Number.isNaN(value) ? missing : value));
  if (scale === 'none') return values;
  const least = scale === 'mean' ? 0 : values.reduce((a, b) => Math.min(a, b));
  const unit = scale === 'mean' ? sumOf(values) / values.length : values.reduce((a, b) => Math.max(a, b)) - least;
  if (unit === 0) throw new InputError(`its values have a ${scale} of 0, so they cannot be scaled by it`, { file });
  return values.map((value) => (value - least) / unit);
}

async function placeByNumber(
  file: string,
  index: Index,
  { by, column }: PriorSetting,
  warn: Warn,
): Promise<Float64Array> {
  const placed = new Float64Array(index.statistics.documents).fill(Number.NaN);
  const at = column > 0 ? column - 1 : Number(by === 'number');
  for (const [i, text] of (await readText(file, warn))
    .trimEnd()
    .split(/\r\n?|\n/)
    .entries()) {
    const cells = text.trim().split(/\s+/);
    const [document, value] = [by === 'line' ? i : parseDecimal(cells[0]), parseDecimal(cells[at] ?? '')];
    const place = { file, line: i + 1 };
    if (value === undefined)
      throw new InputError(`expected a number in column ${at + 1}, found ${quoted(text)}`, place);
    if (document === undefined || placed[document] === undefined)
      throw new InputError(
        `this line is for none of the index's documents, which are 0 to ${placed.length - 1}`,
        place,
      );
    placed[document] = value;
  }
  return placed;
}

/** Reads a file of priors into an array by document number, with NaN for documents that it does not list. */
async function placePriors(file: string, index: Index, warn: Warn): Promise<Float64Array> {
  const placed = new Float64Array(index.statistics.documents).fill(Number.NaN);
  let [unknown, example] = [0, ''];
  const respelled = new Map<string, string>();
  // Values for other spellings of a docno are placed last, so that an exact match wins.
  const inexact = new Map<number, number>();
  for await (const { docnos, values, lines, verbatim } of readPriors(file, warn)) {
    const found = index.findDocuments([...docnos, ...verbatim.values()]);
    const spellings = spellingsIn(index, found);
    for (const [i, unquoted] of docnos.entries()) {
      const word = verbatim.get(i);
      const docno = word !== undefined && found.has(word) ? word : unquoted;
      if (docno === '') continue;
      const document = found.get(docno);
      if (document === undefined) {
        unknown++;
        example ||= quoted(docno);
        continue;
      }
      const spelling = spellings.get(docno);
      const earlier = spelling === undefined ? placed[document] : (inexact.get(document) ?? Number.NaN);
      if (!Number.isNaN(earlier) && earlier !== values[i])
        throw new InputError(`${quoted(docno)} has another value further up. Keep one.`, { file, line: lines[i] });
      if (spelling === undefined) placed[document] = values[i];
      else {
        inexact.set(document, values[i]);
        respelled.set(docno, spelling);
      }
    }
  }
  for (const [document, value] of inexact) if (Number.isNaN(placed[document])) placed[document] = value;
  warnOfSpellings(`${file} and the index`, 'docno', respelled, warn);
  if (placed.every(Number.isNaN))
    throw new InputError(
      `none of its docnos, such as ${example}, is in the index, whose first is ${quoted(index.docno(0))}`,
      { file },
    );
  if (unknown > 0) warn(`${file}: ignored ${counted(unknown, 'docno')} that the index lacks, such as ${example}.`);
  return placed;
}
