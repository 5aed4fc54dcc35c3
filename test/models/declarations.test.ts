import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findNamed } from '../../src/base/names.ts';
import { AFTER_EFFECTS, BASIC_MODELS, NORMALISATIONS } from '../../src/models/dfr-parts.ts';
import { models, plainModels, resolveModel, resolveModelFor } from '../../src/models/list.ts';
import { log2Factorial } from '../../src/models/log-factorial.ts';
import { formatCall, parseCall } from '../../src/notation/call.ts';
import { applyOverrides } from '../../src/notation/overrides.ts';

const composed = Object.keys(BASIC_MODELS).flatMap((basic) =>
  Object.keys(AFTER_EFFECTS).flatMap((effect) =>
    Object.keys(NORMALISATIONS).map((norm) => `DFR(${basic},${effect},${norm})`),
  ),
);
const FIELDS = ['title', 'text'];
const share = fc.integer({ min: 0, max: 20 }).map((n) => n / 20);
const size = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 3000 }));
const collectionOf = (documents, tokens) => ({ documents, tokens, averageLength: tokens / documents, fields: [] });

const searchRanges = ({ parameters }) =>
  new Map(Object.entries(parameters).flatMap(([key, { search }]) => (search ? [[key, search]] : [])));

test.each([...plainModels.map(({ name }) => name), 'BM25(idf=terrier)', ...composed])(
  '%s is finite, and monotone wherever it says so',
  (name) => {
    const { declaration, setting: defaults } = resolveModel(name);
    const property = fc.property(fc.tuple(size, size, size, size, size, size), share, share, (sizes, place, weight) => {
      const [tf, holders, others, more, rest, spare] = sizes;
      const length = tf + spare - 1;
      const frequency = tf + holders + more - 2;
      const collection = collectionOf(holders + others - 1, frequency + length - tf + rest - 1);
      const term = { text: 't', weight: weight || 1, queryFrequency: 2, documents: holders, frequency };
      const setting = { ...defaults };
      for (const [key, { from, to }] of searchRanges(declaration)) setting[key] = from + place ** 3 * (to - from);
      const weigh = declaration.weigh(setting, term, collection);
      const value = weigh(tf, length);
      if (!Number.isFinite(value)) return false;
      if (!declaration.monotone?.(setting, term, collection)) return true;
      const part = declaration.lengthPart?.(setting, [term], collection) ?? (() => 0);
      const falls = weigh(tf, length + 1) <= value + 1e-10 && part(length + 1) <= part(length);
      return falls && (tf === length || weigh(tf + 1, length) >= value - 1e-10);
    });
    fc.assert(property, { seed: 4, numRuns: 150 });
  },
);

test.each([
  ['P,L,0', 1.769440518825863],
  ['P,L,1,c=0.4', 1.4212880043833584],
  ['P,L,2,c=0.4', 1.5047188506502722],
  ['P,L,2exp,c=0.4', 1.2297164502122215],
  ['P,L,B,b=0.4', 1.8994396037818004],
  ['P,B,B,b=0.4', 4.495340395616927],
  ['In,L,2,c=0.4', 1.71653342740128],
  ['In,B,B,b=0.4', 4.644035239095982],
  ['IF,L,2,c=0.4', 1.3045460893148741],
  ['IF,B,B,b=0.4', 3.5294145241174184],
  ['In_exp,L,2,c=0.4', 1.3215316927961072],
  ['In_exp,B,B,b=0.4', 3.575368619659606],
  ['B,L,2,c=0.4', 1.359222723412228],
  ['B,B,B,b=0.4', 3.673383222509889],
])("DFRWeightingModel(%s) has Terrier 5.11's value", (parts, value) => {
  const { declaration, setting } = resolveModel(`DFRWeightingModel(${parts})`);
  const weigh = declaration.weigh(setting, { weight: 0.5, documents: 30, frequency: 70 }, collectionOf(1000, 40_000));
  expect(weigh(3, 25)).toBeCloseTo(value, 10);
});

test('log factorials are right for whole numbers, halves and negative numbers', () => {
  expect(2 ** log2Factorial(0)).toBeCloseTo(1, 12);
  expect(log2Factorial(15)).toBeCloseTo(Math.log2(1_307_674_368_000), 12);
  expect(2 ** log2Factorial(-0.5)).toBeCloseTo(Math.sqrt(Math.PI), 12);
  expect(2 ** log2Factorial(-2.5)).toBeCloseTo((4 / 3) * Math.sqrt(Math.PI), 12);
  expect([-1, -1.5, -2].map(log2Factorial)).toEqual([Number.NaN, Number.NaN, Number.NaN]);
});

/** Beside a second stage, so that each override must find its own. */
function named(notation, overrides = []) {
  const call = parseCall(notation);
  const other = { call: parseCall('Other'), declaration: { name: 'Other', parameters: { terms: { default: 1 } } } };
  const [changed] = applyOverrides([{ call, declaration: findNamed('model', models, call.name) }, other], overrides);
  return resolveModelFor(formatCall(changed), FIELDS).name;
}

test.each([
  ['dfr(p,l,2)', ['c=4'], 'DFRWeightingModel(P,L,2,c=4)'],
  ['DFR(In,B,B)', ['DFR.b=0.5'], 'DFRWeightingModel(In,B,B,b=0.5)'],
  ['SingleFieldModel(BM25,0)', [], 'SingleFieldModel(BM25,title)'],
  ['SingleFieldModel(BM25(b=0.3,k1=2),TITLE)', ['B=0.4'], 'SingleFieldModel(BM25,title,k1=2,b=0.4)'],
  ['SingleFieldModel(PL2,1,0)', ['PL2.c=3'], 'SingleFieldModel(PL2,text,title,c=3)'],
  ['SingleFieldModel(DFR(P,B,1,c=2),text)', [], 'SingleFieldModel(DFRWeightingModel(P,B,1),text,c=2)'],
  ['BM25F(W.Title=2,b.1=0.5)', ['BM25F.w.text=3'], 'BM25F(w.title=2,w.text=3,b.text=0.5)'],
  ['BM25F(w.title=2)', ['w.0=4'], 'BM25F(w.title=4)'],
  ['PL2F(c.text=2)', ['c=4'], 'PL2F(c.title=4,c.text=2)'],
  ['PL2(3)', ['c=4'], 'PL2(c=4)'],
])('%s with %s is %s, which reads back as itself', (notation, overrides, name) => {
  expect(named(notation, overrides)).toBe(name);
  expect(named(name)).toBe(name);
});

test.each([
  ['DFR(P,L)', 'expected three parts'],
  ['DFR(P,X,2)', 'after-effect must be L, B or LL, not X'],
  ['DFR(P,L,0,c=2)', 'no parameter "c"'],
  ['BM25F(w.body=2)', 'names the field "body", which the index lacks. It has title (0) and text (1).'],
  ['BM25F(b.2=1)', 'names the field "2"'],
  ['BM25F(b.title=2)', "BM25F's b.title must be a number from 0 to 1"],
  ['BM25F(w.title=2,w.title=3)', 'given twice'],
  ['ML2(w.title=2)', 'no parameter "w.title"'],
  ['SingleFieldModel(BM25)', 'expected a model and a field'],
  ['SingleFieldModel(BM25,0,title)', 'names a field twice'],
  ['SingleFieldModel(PL2F,0)', 'PL2F is a field model'],
])('%s is refused', (notation, message) => expect(() => named(notation)).toThrow(message));

test.each(['BM25F', 'PL2F', 'ML2', 'MDL2', 'SingleFieldModel(BM25,0)'])('%s needs fields', (name) => {
  expect(() => resolveModel(name)).toThrow('Index again with --fields');
});

test("search ranges cover each field's parameters and a nested model's", () => {
  const keys = (notation) => [...searchRanges(resolveModelFor(notation, FIELDS).declaration).keys()];
  expect(keys('BM25F')).toEqual(['w.title', 'w.text', 'b.title', 'b.text', 'k1']);
  expect(keys('SingleFieldModel(QLD,title)')).toEqual(['mu']);
});
