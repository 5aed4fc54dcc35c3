// A sine that gives the same bits on every machine. The method and coefficients are fdlibm's: take whole quarter turns
// from the angle, and sum a series for the sine or cosine of what is left. The order of operations must not change.
import { highWord, withHighWord } from './bits.ts';

/** A count of quarter turns, and the remaining angle as a sum of two doubles. */
type Reduced = [quarters: number, head: number, tail: number];

/** π/2 in successive pieces of 33 bits. Each is paired with the part of π/2 that remains after it. */
const QUARTER_TURN = [
  [1.5707963267341256, 6.077100506506192e-11],
  [6.077100506303966e-11, 2.0222662487959506e-21],
  [2.0222662487111665e-21, 8.4784276603689e-32],
];
/** π/2 · 2^192. */
const SCALED_QUARTER_TURN = 0x1921fb54442d18469898cc51701b839a252049c1114cf98e8n;

/**
 * The sine of an angle below 2^64 radians. Past 2^19 π, one result in thousands differs from fdlibm's in the last bit.
 */
export function sin(x: number): number {
  if (!(Math.abs(x) < 2 ** 64)) return Number.NaN;
  if (x < 0) return -sin(-x);
  if (highWord(x) <= 0x3fe921fb)
    return x < 2 ** -27 ? x : x + x * x * x * (-0.16666666666666632 + x * x * series(x * x));
  const [quarters, head, tail] = highWord(x) <= 0x413921fb ? reduce(x) : reduceLarge(x);
  const value = quarters % 2 === 0 ? smallSine(head, tail) : smallCosine(head, tail);
  return quarters % 4 < 2 ? value : -value;
}

/** Uses a further piece of π/2 only when the subtraction has cancelled many bits. */
function reduce(x: number): Reduced {
  const quarters = Math.trunc(x * 0.6366197723675814 + 0.5);
  let large = x - quarters * QUARTER_TURN[0][0];
  let small = quarters * QUARTER_TURN[0][1];
  const cancelled = () => (highWord(x) >> 20) - ((highWord(large - small) >> 20) & 0x7ff);
  const isClose = quarters >= 32 || highWord(x) === highWord(quarters * (Math.PI / 2));
  for (let piece = 1; isClose && piece < 3 && cancelled() > (piece === 1 ? 16 : 49); piece++) {
    const taken = quarters * QUARTER_TURN[piece][0];
    const left = large - taken;
    small = quarters * QUARTER_TURN[piece][1] - (large - left - taken);
    large = left;
  }
  return [quarters, large - small, large - (large - small) - small];
}

function reduceLarge(x: number): Reduced {
  const scaled = BigInt(x * 2 ** 192);
  const quarters = (scaled + SCALED_QUARTER_TURN / 2n) / SCALED_QUARTER_TURN;
  const left = scaled - quarters * SCALED_QUARTER_TURN;
  const head = Number(left);
  return [Number(quarters % 4n), head / 2 ** 192, Number(left - BigInt(head)) / 2 ** 192];
}

function series(z: number): number {
  const last = 2.7557313707070068e-6 + z * (-2.5050760253406863e-8 + z * 1.58969099521155e-10);
  return 8.33333333332249e-3 + z * (-1.984126982985795e-4 + z * last);
}

function smallSine(x: number, tail: number): number {
  if (Math.abs(x) < 2 ** -27) return x;
  const z = x * x;
  const cube = z * x;
  return x - (z * (0.5 * tail - cube * series(z)) - tail - cube * -0.16666666666666632);
}

function smallCosine(x: number, tail: number): number {
  const size = highWord(x) & 0x7fffffff;
  if (size < 0x3e400000) return 1;
  const z = x * x;
  const last = -2.7557314351390663e-7 + z * (2.087572321298175e-9 + z * -1.1359647557788195e-11);
  const rest = z * (4.16666666666666e-2 + z * (-1.388888888887411e-3 + z * (2.480158728947673e-5 + z * last)));
  // Taking about x / 4 from both 1 and x² / 2 keeps their difference exact.
  const share = size < 0x3fd33333 ? 0 : size > 0x3fe90000 ? 0.28125 : withHighWord(0, size - 0x200000);
  return 1 - share - (0.5 * z - share - (z * rest - x * tail));
}
