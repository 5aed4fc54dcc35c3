// Seeded arguments for the portable mathematical functions, beside the built-in function that each stands for.
import { expm1, portableExp } from '../../src/base/math/exponentials.ts';
import { binaryLog, log1p, log10, portableLn } from '../../src/base/math/logarithms.ts';
import { hypot, pow } from '../../src/base/math/powers.ts';
import { sin } from '../../src/base/math/sine.ts';

const EDGES = [0, 1, 2, 3, 0.5, 10, 1e9, 1e-9, 709.782712893384, 745.1332191019411, 1074, 1075, 1023, 1024, 2 ** 53]
  .concat(Number.MIN_VALUE, Number.MAX_VALUE, 2.2250738585072014e-308, Number.POSITIVE_INFINITY, Number.NaN)
  .flatMap((x) => [x, -x]);

export const FUNCTIONS = {
  ln: [portableLn, Math.log],
  binaryLog: [binaryLog, Math.log2],
  log10: [log10, Math.log10],
  log1p: [log1p, Math.log1p],
  exp: [portableExp, Math.exp],
  expm1: [expm1, Math.expm1],
  pow: [pow, Math.pow],
  sin: [(x) => sin(x % 1.6e6), (x) => Math.sin(x % 1.6e6)],
  hypot: [(x, y) => hypot([x, y, x - y]), (x, y) => Math.hypot(x, y, x - y)],
};

/** Calls `visit` with every pair of edge cases and then `count` random pairs, made by exact arithmetic alone. */
export function eachSample(count, visit) {
  let state = 1;
  const word = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  const bits = new DataView(new ArrayBuffer(8));
  const withHigh = (high) => {
    bits.setUint32(0, high);
    bits.setUint32(4, word());
    return bits.getFloat64(0);
  };
  const sized = (least, most) =>
    withHigh(((word() & 0x800fffff) | ((1023 + least + (word() % (most - least))) << 20)) >>> 0);
  const kinds = [
    () => withHigh(word()),
    () => withHigh(word() & 0xfffff),
    () => sized(-4, 4),
    () => sized(-4, 11),
    () => sized(-60, 60),
    () => 1 + sized(-52, -2),
    () => (1 + sized(-30, -16)) * (1 << (word() % 9)) - (word() % 2),
    () => word() % 2000,
    () => (word() % 1000) / 100,
    () => (word() % 100) * (Math.PI / 2) + sized(-50, -10),
  ];
  const draw = () => kinds[word() % kinds.length]();
  for (const x of EDGES) for (const y of EDGES) visit(x, y);
  for (let i = 0; i < count; i++) visit(draw(), draw());
}
