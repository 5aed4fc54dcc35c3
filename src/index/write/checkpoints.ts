// Finished tasks, kept as files so that a later job, or another machine, finds them.

import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from '../../base/installation.ts';
import { pluginHashes } from '../../jobs/plugin-references.ts';
import { moveIntoPlace } from '../../storage/file-system.ts';
import { CheckedFile, type FileRecord } from '../format/checked-file.ts';

const RECEIPT = '.done';

interface Receipt<Output> {
  output: Output;
  files: FileRecord[];
}

/** One attempt at a task whose files go in a work folder. */
export class Attempt<Output> {
  /** Starts the names of this attempt's files. Attempts never share a name, so two may run at once. */
  readonly name: string;
  private readonly receipt: string;

  /** `inputs` is JSON that holds all that the task's result depends on. */
  constructor(
    private readonly folder: string,
    inputs: unknown,
  ) {
    const key = digest(JSON.stringify([build.code, pluginHashes(), inputs]));
    this.name = `${key}-${randomBytes(4).toString('hex')}`;
    this.receipt = join(folder, key + RECEIPT);
  }

  /** The output of an earlier attempt, if its files are all there and pass their checksums. */
  recall(): Output | undefined {
    const receipt = readReceipt<Output>(this.receipt);
    return receipt?.files.every((record) => new CheckedFile(this.folder, record).isIntact())
      ? receipt.output
      : undefined;
  }

  /** Marks the task as finished, once its files are in place. The output is JSON. */
  record(output: Output, files: FileRecord[]): Output {
    const temporary = join(this.folder, `${this.name}.part`);
    const text = JSON.stringify({ output, files });
    writeFileSync(temporary, `${digest(text)}\n${text}`);
    moveIntoPlace(temporary, this.receipt);
    return output;
  }
}

/** Removes from a work folder what no finished task names, and returns the bytes that remain. */
export function keepFinished(folder: string): number {
  const entries = readdirSync(folder);
  const finished = new Set<string>();
  for (const entry of entries.filter((name) => name.endsWith(RECEIPT))) {
    const receipt = readReceipt(join(folder, entry));
    if (receipt) for (const { name } of [{ name: entry }, ...receipt.files]) finished.add(name);
  }
  let bytes = 0;
  for (const entry of entries) {
    if (finished.has(entry)) bytes += statSync(join(folder, entry)).size;
    else rmSync(join(folder, entry), { recursive: true, force: true });
  }
  return bytes;
}

/** A receipt that is missing or damaged only means that the task runs again. */
function readReceipt<Output>(path: string): Receipt<Output> | undefined {
  try {
    const [checksum, text] = readFileSync(path, 'utf8').split('\n');
    return checksum === digest(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}
