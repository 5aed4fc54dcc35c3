// Parses decimal numbers strictly, and parses and formats sizes in bytes.

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const UNITS = 'KMGT';

/** A finite decimal number and nothing else: unlike `Number`, it refuses '', '0x10' and 'Infinity'. */
export function parseDecimal(text: string): number | undefined {
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** Bytes, from a size such as 512M, 1.5G or 2GiB. Units are powers of 1,024. */
export function parseSize(text: string): number | undefined {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text) ?? [];
  return amount ? Math.floor(Number(amount) * 1024 ** (unit ? UNITS.indexOf(unit.toUpperCase()) + 1 : 0)) : undefined;
}

/** "912 bytes", "48.3 MB". Units are powers of 1,024. */
export function formatSize(bytes: number): string {
  const power = Math.min(UNITS.length, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return power === 0 ? `${bytes} bytes` : `${Number((bytes / 1024 ** power).toFixed(1))} ${UNITS[power - 1]}B`;
}
