// The `terrier` document format: TREC text read by Terrier's rules. Its arguments mirror Terrier's properties.
import { type Call, formatCall } from '../../../notation/call.ts';
import { FormatArguments } from '../../terrier/format-arguments.ts';
import type { DocumentFormat } from '../format.ts';
import { LESS } from '../markup/tags.ts';
import { DocumentTags, TerrierReader } from './terrier-reader.ts';

export const terrier = configure({ name: 'terrier', arguments: [] });

function configure(call: Call): DocumentFormat {
  const given = new FormatArguments(call, ['doctag', 'idtag', 'caseSensitive', 'web', 'encoding']);
  const docTags = new DocumentTags(
    given.word('doctag', 'DOC'),
    given.word('idtag', 'DOCNO'),
    given.flag('caseSensitive', false),
  );
  const web = given.flag('web', false);
  return {
    name: formatCall({ ...call, name: 'terrier' }),
    about: "TREC text by Terrier's rules, which drop entities and the text before the docno",
    onlyByName: true,
    configure,
    encoding: given.encoding,
    recognises: (head) => /<[a-z]/i.test(head),
    mayHold: () => false,
    takes: ['tags', 'skipTags'],
    cut(bytes) {
      for (let at = bytes.lastIndexOf(LESS); at >= 0; at = at === 0 ? -1 : bytes.lastIndexOf(LESS, at - 1)) {
        if (docTags.isAt(bytes, at, docTags.docEnd)) return at + docTags.docEnd.length;
      }
      return 0;
    },
    seekable: true,
    open: (collector, options) => new TerrierReader(collector, options, docTags, web),
  };
}
