// Qrels may be given to an operation as a file or in memory.
import type { Warn } from '../../base/errors.ts';
import { type Qrels, readQrels } from '../../formats/qrels/read.ts';

export async function qrelsOf(given: string | Qrels, warn: Warn): Promise<Qrels> {
  return typeof given === 'string' ? readQrels(given, warn) : given;
}
