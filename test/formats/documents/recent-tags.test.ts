import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Labels } from '../../../src/formats/documents/labels.ts';
import { RecentTags } from '../../../src/formats/documents/trec/recent-tags.ts';

test('a remembered tag is the one that a full look-up finds', () => {
  const name = fc
    .tuple(fc.constantFrom('', 'doc', 'DOCNO'), fc.stringMatching(/^[aAb]{1,4}$/))
    .map((parts) => parts.join(''));
  let hits = 0;
  fc.assert(
    fc.property(fc.array(name, { size: 'large' }), (names) => {
      const block = Buffer.from(names.map((each) => `${each}>`).join(''));
      const [labels, recent] = [new Labels([]), new RecentTags()];
      recent.begin(block);
      let at = 0;
      for (const { length } of names) {
        const label = labels.find(block, at, at + length);
        const found = recent.find(at);
        if (found) hits++;
        else recent.remember(label, at);
        if (found && found !== label) return false;
        at += length + 1;
      }
      return true;
    }),
  );
  expect(hits).toBeGreaterThan(100);
});
