// Parses a run into binary records. A kernel parses lines in TREC's own format, and JavaScript parses all others.
import { isAscii } from 'node:buffer';
import { basename } from 'node:path';
import { describePlace, InputError, type Warn } from '../../base/errors.ts';
import { counted } from '../../base/phrases.ts';
import { openRunsKernel, type TopicRecords } from '../../kernels/runs/host.ts';
import { countLines, LF, lineAt } from '../input/lines.ts';
import { splitRows } from '../input/rows.ts';
import { startsComment } from '../input/stray-text.ts';
import { readJsonPairs } from '../pairs/json.ts';
import { isJson, lineBlocks } from './blocks.ts';
import { checkRow, findLayout, JSON_LAYOUT, type RunLayout, rowRules, SCORE_NAMES } from './layout.ts';

/** Returns the buffer to which a topic's next rows are added. */
type RecordsOf = (topic: string) => TopicRecords;

/** Turns a run's lines into records, and resolves to its tag. */
export async function parseRun(file: string, recordsOf: RecordsOf, warn: Warn): Promise<string> {
  const parser = new RunParser(file, recordsOf);
  let layout: RunLayout | undefined;
  for await (const block of lineBlocks(file, () => parser.line, warn)) {
    if (!layout) parser.refuseZeros(block);
    if (!layout && isJson(block)) {
      parser.readJson(block);
      continue;
    }
    layout ??= findLayout(block.toString(), file, warn);
    parser.read(block, layout);
  }
  if (parser.longLines > 0) {
    warn(`${describePlace({ file })}: ignored what follows the sixth column on ${counted(parser.longLines, 'line')}.`);
  }
  return parser.tag;
}

/** A record takes at most this many times the bytes of its line. */
const RECORD_GROWTH = 3;

class RunParser {
  tag: string;
  /** The number of the next line. */
  line = 1;
  private longRows = 0;
  private readonly kernel = openRunsKernel();

  constructor(
    private readonly file: string,
    private readonly recordsOf: RecordsOf,
  ) {
    this.tag = basename(describePlace({ file }));
  }

  get longLines(): number {
    return this.longRows + this.kernel.exports.longLines.value;
  }

  read(block: Buffer, layout: RunLayout): void {
    let start = 0;
    for (; this.line < layout.firstLine; this.line++) start = block.indexOf(LF, start) + 1;
    if (layout.plain) this.scan(block.subarray(start), layout);
    else this.split(block.subarray(start), layout);
  }

  readJson(whole: Buffer): void {
    const { file } = this;
    let empty = true;
    readJsonPairs(whole, file, SCORE_NAMES, (cells, line) => {
      const score = checkRow(cells, JSON_LAYOUT, { file, line });
      this.recordsOf(cells[0]).add(cells[1], score, line);
      empty = false;
    });
    if (empty) throw new InputError('the run has no results', { file });
  }

  refuseZeros(lines: Buffer): void {
    const zero = lines.indexOf(0);
    if (zero < 0) return;
    const place = { file: this.file, line: this.line + lineAt(lines, zero) - 1 };
    throw new InputError('expected a run, found a zero byte. The file is binary or damaged.', place);
  }

  /**
   * The fast path. The kernel parses one topic's consecutive lines in each call, and leaves any unusual line to
   * `split`.
   */
  private scan(block: Buffer, layout: RunLayout): void {
    const { exports } = this.kernel;
    const start = this.kernel.put(block);
    const end = start + block.length;
    const records = exports.allocate(RECORD_GROWTH * block.length);
    const { bytes } = this.kernel;
    const ascii = isAscii(block);
    const wordAt = (at: number) => bytes.toString('utf8', at, exports.wordEnd(at));
    for (let at = start; at < end; ) {
      const next = exports.scanTopic(at, end, this.line, records);
      if (next === at) {
        const lineEnd = bytes.indexOf(LF, at) + 1;
        this.split(bytes.subarray(at, lineEnd), layout);
        at = lineEnd;
        continue;
      }
      while (bytes[at] <= 0x20) at++;
      this.recordsOf(wordAt(at)).append(
        bytes.subarray(records, exports.recordsEnd.value),
        exports.line.value - this.line,
        ascii,
      );
      this.tag = wordAt(exports.tagStart.value);
      this.line = exports.line.value;
      at = next;
    }
    exports.release(start);
  }

  private split(lines: Buffer, layout: RunLayout): void {
    this.refuseZeros(lines);
    const rules = rowRules(layout);
    for (const { cells, line: offset } of splitRows(lines.toString(), layout.separator, rules)) {
      if (startsComment(cells[0]) && !rules.isData(cells)) continue;
      const line = this.line + offset - 1;
      const score = checkRow(cells, layout, { file: this.file, line });
      this.recordsOf(cells[layout.topic]).add(cells[layout.docno], score, line);
      if (layout.tag >= 0) this.tag = cells[layout.tag];
      if (layout.plain && cells.length > 6) this.longRows++;
    }
    this.line += countLines(lines);
  }
}
