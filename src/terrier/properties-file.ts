// Reads and writes Java's .properties files.
import { InputError } from '../base/errors.ts';

const ESCAPES = new Map(Object.entries({ t: '\t', n: '\n', r: '\r', f: '\f' }));
const ENTRY = /^((?:\\.|[^\\\s=:])*)\s*[=:]?\s*(.*)$/s;

/** If a key appears twice, the later value is used. */
export function parseProperties(text: string, file: string): Map<string, string> {
  const properties = new Map<string, string>();
  const lines = text.split(/\r\n?|\n/).map((line) => line.trimStart());
  for (let i = 0; i < lines.length; i++) {
    let line = lines[i];
    if (/^([#!]|$)/.test(line)) continue;
    const place = { file, line: i + 1 };
    while (line.replaceAll('\\\\', '').endsWith('\\')) line = line.slice(0, -1) + (lines[++i] ?? '');
    const [key, value] = (ENTRY.exec(line) ?? []).slice(1).map((part) =>
      part.replace(/\\(u[0-9a-fA-F]{4}|.)/gs, (_, code: string) => {
        if (code === 'u') throw new InputError('\\u needs four hexadecimal digits. Write a backslash as \\\\.', place);
        return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES.get(code) ?? code);
      }),
    );
    properties.set(key, value);
  }
  return properties;
}

/** Escapes everything outside ASCII, so that Java reads the file correctly in any character set. */
export function formatProperties(properties: Iterable<[string, string]>): string {
  const escaped = (text: string) =>
    text
      .replace(/[\\=:#!]|^ /g, '\\$&')
      .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`);
  return Array.from(
    properties,
    ([key, value]) => `${escaped(key).replace(/(?<!^\\) /g, '\\ ')}=${escaped(value)}\n`,
  ).join('');
}
