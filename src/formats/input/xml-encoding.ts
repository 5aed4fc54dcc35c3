// Converts an XML file to UTF-8 from the encoding that its declaration names.
import { isUtf8 } from 'node:buffer';

const XML_DECLARATION = /^\s*<\?xml\b[^>]*\bencoding\s*=\s*["']([\w.:-]+)["']/i;
const HEAD_BYTES = 256;

/**
 * Valid UTF-8 is returned unchanged, because editors often save as UTF-8 and keep the old declaration. Text that is
 * invalid in the declared encoding is also returned unchanged, for the caller to repair.
 */
export function fromDeclaredEncoding(saved: Buffer): Buffer {
  const name = XML_DECLARATION.exec(saved.toString('latin1', 0, HEAD_BYTES))?.[1];
  if (name === undefined || isUtf8(saved)) return saved;
  try {
    const decoder = new TextDecoder(name, { fatal: true });
    // UTF-16 has already been converted. Windows-1252 is left to `repairUtf8`, which copes with a mixture of the two.
    return /^(utf|windows-1252)/.test(decoder.encoding) ? saved : Buffer.from(decoder.decode(saved));
  } catch {
    return saved;
  }
}
