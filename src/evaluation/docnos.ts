// Explains why judged documents are missing from an index, for example because the docnos differ in letter case.
import { counted, examples, grouped } from '../base/phrases.ts';
import type { Qrels } from '../formats/qrels/read.ts';

/** The part of `Index` that these checks use. */
export interface DocnoLookup {
  statistics: { documents: number };
  docno(document: number): string;
  /** Returns the document number of each of these docnos that the index has. */
  findDocuments(docnos: Iterable<string>): ReadonlyMap<string, number>;
}

const SAMPLE_SIZE = 100;
const DROP_EXTENSION = 'If those are file names, index with --drop-extension.';

export function judgedDocnos(qrels: Qrels, lowestGrade = -Infinity): Set<string> {
  const docnos = new Set<string>();
  for (const judgements of qrels.values()) {
    for (const [docno, grade] of judgements) if (grade >= lowestGrade) docnos.add(docno);
  }
  return docnos;
}

/** Describes the judged documents that the index lacks, or returns undefined if it has them all. */
export function describeAbsentDocnos(
  qrels: Qrels,
  index: DocnoLookup,
  found: ReadonlyMap<string, number>,
): { text: string; all: boolean } | undefined {
  const judged = judgedDocnos(qrels);
  const absent = [...judged].filter((docno) => !found.has(docno));
  if (absent.length === 0) return undefined;
  const held = spread(index.statistics.documents).map((document) => index.docno(document));
  const relevant = judgedDocnos(qrels, 1);
  const lost = absent.filter((docno) => relevant.has(docno)).length;
  const sample = spread(absent.length).map((i) => absent[i]);
  const cause =
    explainSpelling(sample, held, index) ??
    (lost > 0 ? 'No run can find those. Check that the whole of the right collection was indexed.' : '');
  const text = `the index lacks ${grouped(absent.length)} of the ${counted(judged.size, 'judged document')}, ${grouped(lost)} of them relevant: ${examples(absent, 3)}. It has docnos such as ${held.slice(0, 3).join(', ')}. ${cause}`;
  return { text: text.trimEnd(), all: absent.length === judged.size };
}

/** A sentence to add to a warning if the retrieved docnos all end in a file's extension and the judged ones do not. */
export function adviseOnExtensions(retrieved: readonly string[], judged: readonly string[]): string {
  const hasExtension = (docno: string) => /\.[a-z]\w{0,4}$/i.test(docno);
  return retrieved.every(hasExtension) && !judged.every(hasExtension) ? ` ${DROP_EXTENSION}` : '';
}

/** Tries common respellings of the missing docnos, and describes the first that finds most of them in the index. */
function explainSpelling(absent: string[], held: string[], index: DocnoLookup): string | undefined {
  const [ours, theirs] = [sharedPrefix(held), sharedPrefix(absent)];
  const suffix = /\.\w{1,5}$/.exec(held[0] ?? '')?.[0] ?? '';
  const digits = /\d+$/.exec(held[0] ?? '')?.[0].length ?? 0;
  const respellings: [string, (docno: string) => string][] = [
    ['letter case', (docno) => docno.toUpperCase()],
    ['letter case', (docno) => docno.toLowerCase()],
    ['leading zeros', (docno) => docno.replace(/(?<!\d)0+(?=\d+$)/, '')],
    ['leading zeros', (docno) => docno.replace(/(?<!\d)\d+$/, (number) => number.padStart(digits, '0'))],
    ['a prefix', (docno) => ours + docno.slice(theirs.length)],
    ['a prefix', (docno) => ours + docno],
    ['a suffix', (docno) => docno + suffix],
    ['a suffix', (docno) => docno.replace(/\.\w{1,5}$/, '')],
  ];
  const found = index.findDocuments(respellings.flatMap(([, respell]) => absent.map(respell)));
  for (const [difference, respell] of respellings) {
    const matched = absent.filter((docno) => found.has(respell(docno)));
    if (2 * matched.length <= absent.length) continue;
    const isExtension = respell(matched[0]) === matched[0] + suffix;
    const advice = isExtension ? DROP_EXTENSION : 'Spell them alike.';
    return `The two seem to differ in ${difference}: the qrels have ${matched[0]} where the index has ${respell(matched[0])}. ${advice}`;
  }
  return undefined;
}

/** The longest prefix without digits that all the docnos share. */
function sharedPrefix(docnos: readonly string[]): string {
  let prefix = /^\D*/.exec(docnos[0] ?? '')?.[0] ?? '';
  for (const docno of docnos) while (!docno.startsWith(prefix)) prefix = prefix.slice(0, -1);
  return prefix;
}

/** Positions spread evenly over a list. */
function spread(length: number): number[] {
  const count = Math.min(length, SAMPLE_SIZE);
  return Array.from({ length: count }, (_, i) => Math.floor((i * length) / count));
}
