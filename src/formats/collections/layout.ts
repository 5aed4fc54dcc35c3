// Tells from their paths which files of a collection hold its corpus, its topics and its qrels. The layouts are:
//
//   BEIR                  corpus.jsonl            queries.jsonl            qrels/test.tsv
//   BeIR on Hugging Face  corpus/corpus-0000…     queries/queries-0000…    test.tsv in a repository of its own
//   MTEB                  corpus/test-0000…       queries/test-0000…       qrels/test-0000… or data/test-0000…
//   Converted by the Hub  corpus/corpus/0000…     queries/queries/0000…    default/test/0000…

export type Role = 'corpus' | 'topics' | 'qrels';

export interface LayoutFile {
  /** The path inside the collection, with forward slashes. */
  path: string;
  role: Role;
  /** The split that its name or folder gives, if any. */
  split?: string;
  /** Files with the same role and split but another form are copies, such as corpus.jsonl and corpus.jsonl.gz. */
  form: string;
}

const EXTENSION = /\.(jsonl|json|tsv|csv|txt|trec|parquet)(\.(gz|bz2|xz|zst))?$/i;
const SHARD = /[-_.]?\d{4,}(-of-\d+)?(-[\da-f]+)?$/;
const USUAL_SPLIT = /^(train|dev|val|valid|validation|test)$/;
const ROLES = new Map<string, Role>([
  ['corpus', 'corpus'],
  ['queries', 'topics'],
  ['qrels', 'qrels'],
]);
/** Hugging Face keeps a data set's default table here. In MTEB's data sets that is the qrels. */
const DEFAULT_FOLDERS = ['data', 'default'];

/** Whether an entry at the top of a folder may hold a part of a collection. */
export function mayHoldPart(entry: string): boolean {
  return ROLES.has(entry.toLowerCase()) || DEFAULT_FOLDERS.includes(entry) || describeFile(entry) !== undefined;
}

export function describeFile(path: string): LayoutFile | undefined {
  const extension = EXTENSION.exec(path)?.[0];
  if (!extension) return undefined;
  const [top, ...below] = path.slice(0, -extension.length).toLowerCase().replace(SHARD, '').split('/');
  const [label] = below;
  const form = below.length + extension;
  const role = ROLES.get(top);
  if (role) return { path, role, form, split: role === 'qrels' || USUAL_SPLIT.test(label ?? '') ? label : undefined };
  if (DEFAULT_FOLDERS.includes(top) && label && extension === '.parquet')
    return { path, role: 'qrels', form: top + form, split: label };
  return undefined;
}

/** Describes a file of a folder that holds nothing but qrels, as BeIR/nfcorpus-qrels does. */
export function describeQrelsFile(path: string): LayoutFile | undefined {
  const file = describeFile(path) ?? describeFile(`qrels/${path}`);
  return file?.role === 'qrels' && USUAL_SPLIT.test(file.split ?? '') ? { ...file, path } : undefined;
}

/** Hugging Face often says "validation" where BEIR says "dev". */
export function isSameSplit(one: string, other: string): boolean {
  const usual = (split: string) => split.toLowerCase().replace(/^val(id(ation)?)?$/, 'dev');
  return usual(one) === usual(other);
}
