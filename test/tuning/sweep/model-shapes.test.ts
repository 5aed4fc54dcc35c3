// Checks what a shared pass assumes of the built-in models.
import { describe, expect, it } from 'vitest';
import { plainModels, resolveModelFor } from '../../../src/models/list.ts';
import { rowWidth, termTabulator } from '../../../src/models/tables.ts';

const fields = [
  { name: 'title', tokens: 5000, averageLength: 5 },
  { name: 'text', tokens: 95_000, averageLength: 95 },
];
const collection = { documents: 1000, terms: 9000, postings: 60_000, tokens: 100_000, averageLength: 100, fields };

describe("a term's values are proportional at all query weights, and follow any declared saturation", () => {
  const names = [...plainModels.map(({ name }) => name), 'DFR(P,L,2)', 'BM25F(w.title=3,b=0.4)', 'PL2F', 'ML2', 'MDL2'];
  const postings = [1, 2, 9].flatMap((tf) => [10, 40, 700].map((length) => [tf, length]));

  /** The values of a term at a query weight, for a document in which every field is like one of the postings. */
  function valuesOf(model, weight) {
    const term = {
      text: 'otter',
      documents: 40,
      frequency: 90,
      fieldFrequencies: [10, 80],
      weight,
      queryFrequency: 2 * weight,
    };
    const width = rowWidth(model, collection);
    const values = new Float64Array(postings.length);
    termTabulator(
      model,
      term,
      collection,
    )(Uint32Array.from(postings.flatMap((row) => Array(width).fill(row).flat())), values);
    return [...values];
  }

  function expectProportional(values, curve, digits) {
    const largest = curve.map(Math.abs).indexOf(Math.max(...curve.map(Math.abs)));
    const factor = values[largest] / curve[largest];
    expect(factor).toBeGreaterThan(0);
    for (const [i, value] of values.entries()) expect(value).toBeCloseTo(factor * curve[i], digits);
  }

  it.each(names)('%s', (name) => {
    const model = resolveModelFor(name, ['title', 'text']);
    const digits = model.declaration.anseriniOrder ? 5 : 10;
    expectProportional(valuesOf(model, 0.07), valuesOf(model, 1), digits);
    const saturation = model.declaration.saturation?.(model.setting);
    if (!saturation) return;
    const { k1, b, w, roundLength = (length) => length } = saturation;
    const parts = w.length > 1 ? collection.fields : [collection];
    const curve = postings.map(([tf, length]) => {
      const x = parts.reduce(
        (sum, part, i) => sum + (w[i] * tf) / (1 - b[i] + (b[i] * roundLength(length)) / part.averageLength),
        0,
      );
      return x / (k1 + x);
    });
    expectProportional(valuesOf(model, 1), curve, digits);
  });
});
