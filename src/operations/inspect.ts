// The inspect operation describes an index, one of its terms or one of its documents, and can verify its checksums.
import { InputError } from '../base/errors.ts';
import { listSources } from '../index/format/source-list.ts';
import { describeDocument, describeIndex, describeTerm, verifyIndex, verifyVectors } from '../index/inspection.ts';
import type { Index } from '../index/read/reader.ts';
import type { OptionSet } from '../notation/options.ts';
import { defineOperation, type OperationInput } from './operation.ts';
import { indexFlag, withIndex } from './options/open-index.ts';

const POSTINGS_SHOWN = 20;

const options = {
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
} as const satisfies OptionSet;

export type InspectRequest = OperationInput<
  typeof options,
  {
    index: string | Index;
    /** The list of source files can be very long, so a caller may ask for only its start. */
    mostSources?: number;
  }
>;

type Description =
  | { kind: 'term'; description: ReturnType<typeof describeTerm> }
  | { kind: 'document'; description: ReturnType<typeof describeDocument> }
  | { kind: 'index'; description: ReturnType<typeof describeIndex>; sourceCount: number };

/** `verified` and `vectorFiles` count what `verify` checked. */
export type Inspection = Description & { verified?: ReturnType<typeof verifyIndex>; vectorFiles: number };

export const inspectOperation = defineOperation({
  options,
  async run(input: InspectRequest): Promise<Inspection> {
    const { term, doc, limit, verify } = input;
    if (term !== undefined && doc !== undefined) throw new InputError('give --term or --doc, not both');
    if (limit !== undefined && term === undefined) throw new InputError('--limit goes with --term');
    return withIndex(input.index, (index) => ({
      verified: verify ? verifyIndex(index) : undefined,
      vectorFiles: verify ? verifyVectors(index) : 0,
      ...describe(index, input),
    }));
  },
});

function describe(index: Index, { term, doc, limit = POSTINGS_SHOWN, mostSources }: InspectRequest): Description {
  if (term !== undefined) return { kind: 'term', description: describeTerm(index, term, limit) };
  if (doc !== undefined) return { kind: 'document', description: describeDocument(index, doc) };
  const description = describeIndex(index, mostSources);
  return { kind: 'index', description, sourceCount: listSources(index.view.folder, 0).count };
}
