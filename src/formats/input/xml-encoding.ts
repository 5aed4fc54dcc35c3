import { isUtf8 } from 'node:buffer';

const XML_DECLARATION = /^\s*<\?xml\b[^>]*\bencoding\s*=\s*["']([\w.:-]+)["']/i;
const HEAD_BYTES = 256;

/**
 * XML in the encoding that it declares, as UTF-8. Editors save as UTF-8 and leave the declaration, so valid UTF-8 stays
 * as it is. So does text that the declared encoding cannot read, for the caller to repair.
 */
export function fromDeclaredEncoding(saved: Buffer): Buffer {
  const name = XML_DECLARATION.exec(saved.toString('latin1', 0, HEAD_BYTES))?.[1];
  if (name === undefined || isUtf8(saved)) return saved;
  try {
    const decoder = new TextDecoder(name, { fatal: true });
    // UTF-16 has been converted by now, and repair reads Windows-1252, even where it is mixed with UTF-8.
    return /^(utf|windows-1252)/.test(decoder.encoding) ? saved : Buffer.from(decoder.decode(saved));
  } catch {
    return saved;
  }
}
