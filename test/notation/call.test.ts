import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { formatCall, formatValue, parseCall, parseValue, withArgument } from '../../src/notation/call.ts';

test('a call has positional, keyed, listed and nested arguments, and a cut-off', () => {
  expect(parseCall(" P ( BM25(b=0.1:1:0.1), w.title = [1, 'a b'] ) @10")).toEqual({
    name: 'P',
    cutoff: '10',
    arguments: [
      { value: { name: 'BM25', arguments: [{ key: 'b', value: '0.1:1:0.1' }] } },
      { key: 'w.title', value: ['1', 'a b'] },
    ],
  });
});

test('any text survives formatting and parsing', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1 ,=@()[]\'"\n') });
  const value = fc.oneof(text, fc.array(text));
  fc.assert(fc.property(value, (given) => void expect(parseValue(formatValue(given))).toEqual(given)));
});

test('an argument replaces one of the same name in any letter case', () => {
  expect(formatCall(withArgument(parseCall('BM25(B=1,k1=2)'), 'b', '0.4'))).toBe('BM25(k1=2,b=0.4)');
});

test.each([
  ['', 'expected a name or a value, found the end'],
  ['BM25(b=0.4', 'expected "," or ")", found the end'],
  ['BM25(b=)', 'expected a name or a value, found ")"'],
  ['BM25 PL2', 'expected the end, found "PL2"'],
  ['P@', 'expected a cut-off'],
  ['[1,2]', 'expected a name'],
  ['['.repeat(100_000), 'at most 16 levels'],
])('a faulty call is refused (%#)', (text, message) => {
  expect(() => parseCall(text)).toThrow(InputError);
  expect(() => parseCall(text)).toThrow(message);
});
