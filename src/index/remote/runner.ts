// The runner of a remote index. It sends retrieve and features tasks to the server, in pieces that fit its limits.
import { InputError } from '../../base/errors.ts';
import { grouped } from '../../base/phrases.ts';
import type { Job, Runner, TaskKind } from '../../jobs/task.ts';
import type { Connection } from './connection.ts';
import type { RemoteDescription } from './wire.ts';

/** The parts of the two tasks' inputs that matter here. Their other parts are sent as they are. */
interface TaskInput {
  view: unknown;
  cache?: string;
  files?: string[];
  topics: object[];
  settings?: Settings;
  extraction?: { sample: Settings; features: string[] };
}
type Settings = { depth: number; excludeDocs?: string };

const REQUESTS_AT_ONCE = 4;
/** Keeps each request well within the server's time limit, even with costly features. */
const TOPICS_PER_REQUEST = 32;

export function remoteRunner(connection: Connection, { version, limits }: RemoteDescription): Runner {
  function* requestsOf({ view: _, cache: __, files: ___, topics, extraction, ...rest }: TaskInput): Generator<object> {
    const own = (rest.settings ?? extraction?.sample) as Settings;
    if (own.depth > limits.depth)
      throw new InputError(
        `the server ranks at most ${grouped(limits.depth)} documents for a topic. Lower -k, or raise its --max-depth.`,
        { file: connection.url },
      );
    // The topics already list the documents to leave out, so the server needs only to know that there are some.
    const settings = { ...own, excludeDocs: own.excludeDocs === undefined ? undefined : '' };
    const most = Math.min(TOPICS_PER_REQUEST, limits.batchTopics, Math.floor(limits.batchResults / own.depth));
    for (const piece of inPieces(topics, most, limits.bodyBytes))
      yield { ...rest, version, settings, features: extraction?.features, topics: piece };
  }

  return {
    jobs: REQUESTS_AT_ONCE,
    // A task may be split, so it may have several outputs. Both kinds' callers read them as one stream of topics.
    async *map<Input, Output>(kind: TaskKind<Input, Output>, job: Job<Input>) {
      const pending: Promise<Output>[] = [];
      for await (const input of job.inputs) {
        for (const body of requestsOf(input as TaskInput)) {
          if (pending.length === REQUESTS_AT_ONCE) yield await (pending.shift() as Promise<Output>);
          const output = connection.request<Output>(`/${kind.name}`, body);
          // A failure is reported when its turn comes, and only the first is.
          output.catch(() => {});
          pending.push(output);
        }
      }
      for (const output of pending) yield await output;
    },
    async close() {},
  };
}

/** Cuts a list into pieces of at most `most` items, whose JSON fills at most half of a request's body. */
export function* inPieces<T>(items: Iterable<T>, most: number, bodyBytes: number): Generator<T[]> {
  let piece: T[] = [];
  let bytes = 0;
  for (const item of items) {
    const size = Buffer.byteLength(JSON.stringify(item)) + 1;
    if (piece.length > 0 && (piece.length >= most || bytes + size > bodyBytes / 2)) {
      yield piece;
      [piece, bytes] = [[], 0];
    }
    piece.push(item);
    bytes += size;
  }
  if (piece.length > 0) yield piece;
}
