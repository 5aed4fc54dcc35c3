// An index that `whippet serve` holds. The client has its analyser and statistics, so it checks options, reads topics
// and writes results as it does for a local index. The server runs the tasks that read postings, and looks up documents.
import { Analyser } from '../../analysis/analyser.ts';
import { InputError } from '../../base/errors.ts';
import type { Runner } from '../../jobs/task.ts';
import { Index, needsLocalIndex } from '../read/reader.ts';
import { Connection } from './connection.ts';
import { inPieces, remoteRunner } from './runner.ts';
import { REMOTE_PROTOCOL, type RemoteDescription, type RemoteDocuments } from './wire.ts';

export async function openRemoteIndex(given: string): Promise<Index> {
  const url = given.replace(/\/+$/, '');
  if (!/^https?:\/\/[^/@?#]+(\/[^?#]*)?\/v1\/[^/?#]+$/i.test(url))
    throw new InputError('expected the URL of a served index, such as http://127.0.0.1:8080/v1/NAME', { file: given });
  const connection = new Connection(url);
  const description = await connection.request<RemoteDescription>('');
  if (description?.protocol !== REMOTE_PROTOCOL)
    throw new InputError("the server's release of whippet does not work with this one. Use the same on both sides.", {
      file: url,
    });
  return new RemoteIndex(connection, description, await Analyser.open(description.contents.analyser));
}

class RemoteIndex extends Index {
  override readonly server: Runner;
  /** Callers often ask how the index spells the docnos that they have just looked up. */
  private recentDocnos = new Map<number, string>();

  constructor(
    private readonly connection: Connection,
    private readonly description: RemoteDescription,
    analyser: Analyser,
  ) {
    super({ folder: connection.url, contents: description.contents }, analyser, []);
    this.server = remoteRunner(connection, description);
    this.onClose(() => connection.close());
  }

  override term(): never {
    throw needsLocalIndex(this.view.folder);
  }

  override length(): never {
    throw needsLocalIndex(this.view.folder);
  }

  override docno(document: number): string {
    return this.recentDocnos.get(document) ?? this.lookUp({ documents: [document] }).values[0];
  }

  override text(document: number, field?: number): string | undefined {
    if (!this.view.contents.storeText) return undefined;
    return this.lookUp({ documents: [document], text: true, field }).values[0];
  }

  override findDocuments(docnos: Iterable<string>): Map<string, number> {
    const pieces = [...inPieces(new Set(docnos), Infinity, this.description.limits.bodyBytes)];
    const found = pieces.flatMap((piece) => this.lookUp({ docnos: piece }).found);
    this.recentDocnos = new Map(found.map(([, document, spelling]) => [document, spelling]));
    return new Map(found.map(([docno, document]) => [docno, document]));
  }

  private lookUp(request: object): RemoteDocuments {
    return this.connection.requestSync('/documents', { version: this.description.version, ...request });
  }
}
