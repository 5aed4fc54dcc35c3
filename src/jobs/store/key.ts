// The key scheme of the store. A key is 128 bits, in hexadecimal, of the SHA-256 of all that a result depends on.
import { build } from '../../base/installation.ts';
import { startSha256 } from '../../storage/sha256.ts';
import { pluginHashes } from '../plugin-references.ts';

export interface KeyOptions {
  /** The hashes of the plug-ins that may affect the result. The default is all that are loaded. */
  plugins?: readonly string[];
  /** Replaces each string before it is hashed, such as a path by the version of its file. */
  replaceText?(text: string): string;
  /** Makes the order of an object's properties count. */
  keepOrder?: boolean;
}

/** Text is passed to the hash in pieces of about this length, because each call is slow. */
const FLUSH_CHARACTERS = 1 << 16;

/**
 * The key of a result. `inputs` holds the settings, and the content, hash or version of each input file. Whippet's own
 * code and that of the plug-ins count too, so an upgrade never reuses an old result.
 */
export function cacheKey(inputs: unknown, options: KeyOptions = {}): string {
  return hashWith([build.code, options.plugins ?? pluginHashes(), inputs], options);
}

/** A hash of one value, for use inside a key. The order of properties does not count, nor do undefined ones. */
export function hashValue(value: unknown): string {
  return hashWith(value, {});
}

/** Each value is written with its type and a clear end, so values that JSON would confuse get different hashes. */
function hashWith(root: unknown, { replaceText, keepOrder }: KeyOptions): string {
  const hash = startSha256();
  let text = '';

  function flush(): void {
    hash.update(text);
    text = '';
  }

  function write(value: unknown): void {
    if (text.length > FLUSH_CHARACTERS) flush();
    if (typeof value === 'string') text += JSON.stringify(replaceText ? replaceText(value) : value);
    else if (typeof value === 'function') throw new TypeError('a function cannot be part of a cache key');
    else if (typeof value === 'bigint') text += `${value}n;`;
    else if (typeof value !== 'object' || value === null) text += Object.is(value, -0) ? '-0;' : `${value};`;
    else if (value instanceof ArrayBuffer) write(new DataView(value));
    else if (ArrayBuffer.isView(value)) {
      text += `${value.constructor.name}:${value.byteLength};`;
      flush();
      hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    } else {
      text += `${Object.prototype.toString.call(value)}(`;
      for (const part of partsOf(value)) write(part);
      text += ')';
    }
  }

  function partsOf(value: object): Iterable<unknown> {
    if (Array.isArray(value) || value instanceof Map || value instanceof Set) return value;
    if ('toJSON' in value && typeof value.toJSON === 'function') return [value.toJSON()];
    const properties = Object.entries(value).filter(([, each]) => each !== undefined);
    return keepOrder ? properties : properties.sort(([a], [b]) => (a < b ? -1 : 1));
  }

  write(root);
  return hash.update(text).digest('hex').slice(0, 32);
}
