import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { blamePath } from '../base/errors.ts';

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export async function sha256OfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk);
  } catch (error) {
    throw blamePath(error, path);
  }
  return hash.digest('hex');
}
