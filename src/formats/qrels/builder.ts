// Checks the rows of qrels, and collects them by topic.
import { describePlace, InputError, type Place, type Warn } from '../../base/errors.ts';
import { parseDecimal } from '../../base/numbers.ts';
import { counted, quoted } from '../../base/phrases.ts';
import { checkKeys } from '../pairs/columns.ts';
import { attachSubtopics } from './subtopics.ts';

/** The positions of the columns, from 0. */
export interface QrelsColumns {
  names: readonly string[];
  topic: number;
  docno: number;
  grade: number;
  subtopic?: number;
}

export const MAX_GRADE = 1000;

/** Whether a line is in TREC's own format. Its ids are then taken exactly as written, as trec_eval takes them. */
export function isTrecJudgement(words: readonly string[]): boolean {
  return words.length === 4 && /^Q?[\d.]+$/.test(words[1]) && /^-?\d+(\.0+)?$/.test(words[3]) && words[0] !== '#';
}

type Grades = Map<string, number>;

/**
 * An exact repeat is merged, and a different grade for the same pair is refused, unless it is for another subtopic.
 * A document's own grade is then the highest that it has.
 */
export class QrelsBuilder {
  /** By topic, docno and subtopic. */
  private readonly topics = new Map<string, Map<string, Grades>>();
  /** Most documents have one grade for one subtopic, and share the map that says so. */
  private readonly singles = new Map<string, Grades>();
  private readonly subtopics = new Set<string>();
  private readonly repeats: number[] = [];
  private readonly fractions: number[] = [];

  constructor(private readonly file: string) {}

  add(cells: string[], columns: QrelsColumns, line: number): void {
    const place = { file: this.file, line };
    const grade = checkRow(cells, columns, place);
    const [topic, docno, subtopic = ''] = [cells[columns.topic], cells[columns.docno], cells[columns.subtopic ?? -1]];
    const documents = this.topics.get(topic) ?? new Map<string, Grades>();
    if (documents.size === 0) this.topics.set(topic, documents);
    const grades = documents.get(docno);
    const earlier = grades?.get(subtopic);
    this.subtopics.add(subtopic);
    if (!Number.isInteger(grade)) this.fractions.push(line);
    if (earlier === undefined)
      documents.set(docno, grades ? new Map(grades).set(subtopic, grade) : this.single(subtopic, grade));
    else if (earlier === grade) this.repeats.push(line);
    else {
      throw new InputError(
        `document ${quoted(docno)} has grade ${grade} for topic ${quoted(topic)}, and ${earlier} on an earlier line. Keep one grade for each pair; merge assessors first.`,
        place,
      );
    }
  }

  finish(warn: Warn): Map<string, Grades> {
    const { file, repeats, fractions } = this;
    if (this.topics.size === 0) throw new InputError('the qrels hold no judgements', { file });
    const at = (line?: number) => describePlace({ file, line });
    if (repeats.length > 0)
      warn(`${at(repeats[0])}: merged ${counted(repeats.length, 'repeated judgement')}, from this line on.`);
    if (fractions.length > 0)
      warn(
        `${at(fractions[0])}: read ${counted(fractions.length, 'fractional grade')}, from this line on. Measures such as nDCG take them as gains, where trec_eval drops the fraction. For AP and the like, a grade below 1 is not relevant.`,
      );
    const qrels = new Map<string, Grades>();
    let conflicts = 0;
    for (const [topic, documents] of this.topics) {
      const judgements: Grades = new Map();
      for (const [docno, grades] of documents) {
        judgements.set(docno, Math.max(...grades.values()));
        if (grades.size > 1) conflicts++;
      }
      if (this.subtopics.size > 1) attachSubtopics(judgements, documents);
      qrels.set(topic, judgements);
    }
    if (conflicts > 0)
      warn(
        `${at()}: ${counted(conflicts, 'document has', 'documents have')} grades for several subtopics. alpha-nDCG and ERR-IA use them all, and other measures take each document's highest grade.`,
      );
    return qrels;
  }

  private single(subtopic: string, grade: number): Grades {
    const key = `${subtopic} ${grade}`;
    const grades = this.singles.get(key) ?? new Map([[subtopic, grade]]);
    this.singles.set(key, grades);
    return grades;
  }
}

/** Validates a row and returns its grade. */
function checkRow(cells: string[], { names, topic, docno, grade }: QrelsColumns, place: Place): number {
  if (cells.length > names.length || cells.length <= Math.max(topic, docno, grade)) {
    const swapped = cells.length === 6 ? '. If this is a run, it goes after the qrels.' : '';
    throw new InputError(
      `expected ${names.length} columns (${names.join(' ')}), found ${cells.length}${swapped}`,
      place,
    );
  }
  checkKeys(cells[topic], cells[docno], place, isTrecJudgement(cells));
  // NTCIR writes its levels of relevance as L0, L1 and so on.
  const value = parseDecimal(cells[grade].replace(/^L(?=\d+$)/, ''));
  if (value !== undefined && Math.abs(value) <= MAX_GRADE) return value;
  throw new InputError(`the grade ${quoted(cells[grade])} is not a number from -${MAX_GRADE} to ${MAX_GRADE}`, place);
}
