import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Marks } from '../../../src/kernels/marks/host.ts';

test('finds the same bytes as a plain search, block after block', () => {
  const marks = new Marks(1, 2, 200);
  const length = fc.oneof(fc.nat(100), fc.integer({ min: 32_700, max: 32_900 }));
  fc.assert(
    fc.property(length, fc.uint8Array({ minLength: 1, maxLength: 200, size: 'max' }), (size, pattern) => {
      const block = Buffer.alloc(size, pattern);
      marks.scan(block);
      const found = [];
      let at = marks.next(0);
      for (; at < size; at = marks.next(at + 1)) found.push(at);
      expect(at).toBe(size);
      expect(found.join()).toBe([...block.keys()].filter((i) => [1, 2, 200].includes(block[i])).join());
    }),
  );
});
