import { InputError } from '../../base/errors.ts';
import { formatSize } from '../../base/numbers.ts';
import { counted, examples, grouped } from '../../base/phrases.ts';
import { listSources } from '../../index/format/source-list.ts';
import { describeDocument, describeIndex, describeTerm, verifyIndex, verifyVectors } from '../../index/inspection.ts';
import { pruningFlags } from '../../index/pruning/settings.ts';
import { Index } from '../../index/read/reader.ts';
import { indexFlag } from '../../operations/options/open-index.ts';
import { textTable } from '../../report/text/table.ts';
import { defineCommand } from '../command.ts';
import { jsonFlag, jsonText } from '../flags.ts';

const SOURCES_SHOWN = 3;
const POSTINGS_SHOWN = 20;

export const command = defineCommand({
  options: {
    index: indexFlag,
    term: { type: 'text', value: 'WORD', about: "show a word's statistics and postings" },
    limit: {
      type: 'integer',
      value: 'N',
      min: 0,
      about: `how many postings --term shows (default: ${POSTINGS_SHOWN})`,
    },
    doc: { type: 'text', value: 'DOCNO', about: "show a document's length, terms and stored text" },
    verify: { type: 'switch', about: 'check every checksum' },
    json: jsonFlag,
  },
  examples: ['whippet inspect -i idx', 'whippet inspect -i idx --term otters', 'whippet inspect -i idx --verify'],
  async run(_, { index: folder, term, limit, doc, verify, json }, terminal) {
    if (term !== undefined && doc !== undefined) throw new InputError('give --term or --doc, not both');
    if (limit !== undefined && term === undefined) throw new InputError('--limit goes with --term');
    const index = await Index.open(folder);
    const verified = verify ? verifyIndex(index) : undefined;
    const vectorFiles = verify ? verifyVectors(index) : 0;
    const show = <T>(result: T, text: (result: T) => string) =>
      json ? terminal.print(jsonText({ ...result, verified })) : terminal.show(text(result));
    if (term !== undefined) show(describeTerm(index, term, limit ?? POSTINGS_SHOWN), termText);
    else if (doc !== undefined) show(describeDocument(index, doc), documentText);
    else {
      const about = describeIndex(index, json ? undefined : SOURCES_SHOWN);
      show(about, () => indexText(about, listSources(folder, 0).count));
    }
    if (!verified || json) return;
    const vectors = vectorFiles > 0 ? ` and ${counted(vectorFiles, 'file')} of document vectors` : '';
    terminal.print(`\nEvery checksum holds, in ${counted(verified.files, 'file')}${vectors}.\n`);
  },
});

function indexText(about: ReturnType<typeof describeIndex>, sourceCount: number): string {
  const { analyser, fields, pruning, partitioning } = about;
  const summary = textTable([
    ...(['documents', 'terms', 'postings', 'tokens'] as const).map((key) => [key, grouped(about[key])]),
    ['average length', about.averageLength.toFixed(2)],
    ...fields.map(({ name, tokens, averageLength }) => [
      `field ${name}`,
      `${counted(tokens, 'token')}, average ${averageLength.toFixed(2)}`,
    ]),
    ['positions', about.positions ? 'yes' : 'no'],
    ['stored text', about.storeText ? 'yes' : 'no'],
    ...(about.weightScale === undefined ? [] : [['weight scale', String(about.weightScale)]]),
    ['tokeniser', analyser.tokeniser],
    ['stemmer', analyser.stemmer],
    ['stop words', grouped(analyser.stopwords)],
    ['size', `${formatSize(about.bytes)} in ${counted(about.segments, 'segment')}, format ${about.version}`],
    ...(pruning ? [['pruning', pruningFlags(pruning)]] : []),
    ...(pruning?.unpruned
      ? [
          [
            'before pruning',
            `${counted(pruning.unpruned.terms, 'term')}, ${counted(pruning.unpruned.postings, 'posting')}`,
          ],
        ]
      : []),
    ...(partitioning ? [['partitions', `${grouped(partitioning.count)} by ${partitioning.by}`]] : []),
    [
      'sources',
      examples(
        about.sources.map((source) => source.path),
        SOURCES_SHOWN,
        sourceCount,
      ),
    ],
  ]);
  return partitioning ? `${summary}\n${partitionsText(partitioning)}` : summary;
}

function partitionsText({
  by,
  count,
  partitions,
}: NonNullable<ReturnType<typeof describeIndex>['partitioning']>): string {
  const rows = partitions.map(({ documents, from, postings, bytes }, i) => [
    String(i + 1),
    from ?? grouped(documents),
    grouped(postings),
    formatSize(bytes),
  ]);
  const titles = ['partition', by === 'term' ? 'from term' : 'documents', 'postings', 'size'];
  const rest = count > rows.length ? `and ${counted(count - rows.length, 'empty partition')}\n` : '';
  return textTable([titles, ...rows], by === 'term' ? 'rlrr' : 'rrrr') + rest;
}

function termText({ term, documents, frequency, kept, fields, postings }: ReturnType<typeof describeTerm>): string {
  const head = textTable([
    ['term', term],
    ['documents', grouped(documents)],
    ['frequency', grouped(frequency)],
    ...(kept === undefined ? [] : [['postings kept', grouped(kept)]]),
    ...fieldRows(fields),
  ]);
  if (postings.length === 0) return head;
  const rows = postings.map((posting) => [
    posting.docno,
    String(posting.frequency),
    ...posting.fields.map(({ count }) => String(count)),
    posting.positions?.join(' ') ?? '',
  ]);
  const titles = ['docno', 'tf', ...fields.map(({ name }) => name), postings[0].positions ? 'positions' : ''];
  const unseen = (kept ?? documents) - postings.length;
  const rest = unseen > 0 ? `and ${grouped(unseen)} more\n` : '';
  return `${head}\n${textTable([titles, ...rows], `lr${'r'.repeat(fields.length)}`)}${rest}`;
}

function documentText({ docno, number, length, fields, terms, text }: ReturnType<typeof describeDocument>): string {
  const head = textTable([
    ['docno', docno],
    ['number', String(number)],
    ['length', grouped(length)],
    ...fieldRows(fields),
  ]);
  // Control characters in a document could drive the terminal.
  const shown = text ? `${text.replace(/(?![\t\n])\p{Cc}/gu, ' ')}\n\n` : '';
  return `${head}\n${shown}${textTable([['term', 'tf'], ...terms.map(({ term, frequency }) => [term, String(frequency)])], 'lr')}`;
}

function fieldRows(fields: { name: string; count: number }[]): string[][] {
  return fields.map(({ name, count }) => [`in ${name}`, grouped(count)]);
}
