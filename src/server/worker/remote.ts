// Answers another whippet that uses this index as a remote index. It runs the very tasks that the client would run on
// a local index, which is why the results are the same bytes.
import { basename } from 'node:path';
import { InputError } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import {
  encodeOutput,
  REMOTE_PROTOCOL,
  type RemoteDescription,
  type RemoteDocuments,
} from '../../index/remote/wire.ts';
import { featuresTask as computeFeatures } from '../../learning/features/task.ts';
import { retrieveTask as retrieve } from '../../search/retrieve-task.ts';
import { sha256 } from '../../storage/sha256.ts';
import { LIMITS, RequestError } from '../limits.ts';
import type { readDocumentsRequest, readFeaturesTask, readRetrieveTask } from '../remote-requests.ts';
import { refusePaths, type Served } from './served.ts';

const CONTEXT = { progress() {} };
const versions = new WeakMap<Index, string>();

export function description({ index, place }: Served, _: undefined): string {
  const { contents } = index.view;
  // A client is not told where the server's files are.
  const encoder = contents.encoder && { ...contents.encoder, model: basename(contents.encoder.model) };
  return JSON.stringify({
    protocol: REMOTE_PROTOCOL,
    version: versionOf(index),
    contents: { ...contents, encoder },
    limits: { ...LIMITS, depth: place.maxDepth },
  } satisfies RemoteDescription);
}

export function documents(served: Served, input: ReturnType<typeof readDocumentsRequest>): string {
  const index = checkedIndex(served, input.version, input.documents);
  if (input.field !== undefined && input.field >= index.statistics.fields.length)
    throw new InputError(`the index has no field ${input.field}`);
  const found = input.docnos.length > 0 ? [...index.findDocuments(input.docnos)] : [];
  return encodeOutput({
    found: found.map(([docno, document]) => [docno, document, index.docno(document)]),
    values: input.documents.map((each) => (input.text ? (index.text(each, input.field) ?? '') : index.docno(each))),
  } satisfies RemoteDocuments);
}

export async function retrieveTask(served: Served, input: ReturnType<typeof readRetrieveTask>): Promise<string> {
  const { version, ...task } = input;
  refusePaths(task.settings);
  const { view } = checkedIndex(served, version, []);
  return encodeOutput(await retrieve.run({ ...task, view, cache: served.place.cache }, CONTEXT));
}

export async function featuresTask(served: Served, input: ReturnType<typeof readFeaturesTask>): Promise<string> {
  const { version, settings: sample, features, ...task } = input;
  refusePaths(sample, features);
  const candidates = task.topics.flatMap(({ given }) => given?.documents ?? []);
  const { view } = checkedIndex(served, version, candidates);
  const extraction = { sample, features, folder: view.folder, cache: served.place.cache };
  return encodeOutput(await computeFeatures.run({ ...task, view, extraction, files: [] }, CONTEXT));
}

/** A client's results must all come from the index that it opened. */
function checkedIndex({ index }: Served, version: string, documents: readonly number[]): Index {
  if (version !== versionOf(index))
    throw new RequestError(
      409,
      'the index has changed on the server since it was opened. Start again to use the new one.',
    );
  if (documents.some((document) => document >= index.statistics.documents))
    throw new InputError("a document's number is beyond the end of the index");
  return index;
}

/** The same hash that an experiment records for a local index. */
function versionOf(index: Index): string {
  const version = versions.get(index) ?? sha256(JSON.stringify(index.view.contents));
  versions.set(index, version);
  return version;
}
