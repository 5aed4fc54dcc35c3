// Powers that give the same bits on every machine and Node release. `pow` follows fdlibm's method, as Node 20 has it:
// find log2(x) as a sum of two doubles, multiply by y, and raise 2 to that. The order of operations must not change.
import { highWord, leadingPart, timesPowerOfTwo, withHighWord } from './bits.ts';
import { expCorrection } from './exponentials.ts';

/** A number held to more than a double's precision, as a leading part and the remainder. */
type Sum = [head: number, tail: number];

export function square(x: number): number {
  return x * x;
}

export function pow(x: number, y: number): number {
  if (y === 0) return 1;
  if (y === 1) return x;
  if (y === 2) return x * x;
  if (y === -1) return 1 / x;
  // The language defines the result exactly in these cases.
  if (x === 0 || Math.abs(x) === 1 || !Number.isFinite(x) || !Number.isFinite(y)) return x ** y;
  if (x < 0) return Number.isInteger(y) ? (y % 2 === 0 ? 1 : -1) * pow(-x, y) : Number.NaN;
  if (y === 0.5) return Math.sqrt(x);
  const isHuge = (highWord(y) & 0x7fffffff) > 0x41e00000;
  if (isHuge && (highWord(x) < 0x3fefffff || highWord(x) > 0x3ff00000)) {
    return x > 1 === y > 0 ? Number.POSITIVE_INFINITY : 0;
  }
  const [head, tail] = isHuge ? log2NearOne(x - 1) : log2InParts(x);
  const yHead = leadingPart(y);
  return powerOfTwo(yHead * head, (y - yHead) * head + y * tail);
}

/** The Euclidean length of a vector, scaled against overflow and summed by Kahan's method. */
export function hypot(values: number[]): number {
  const sizes = values.map(Math.abs);
  const largest = sizes.includes(Number.POSITIVE_INFINITY) ? Number.POSITIVE_INFINITY : Math.max(0, ...sizes);
  if (largest === 0 || !Number.isFinite(largest)) return largest;
  let [sum, lost] = [0, 0];
  for (const value of values) {
    const term = square(value / largest) - lost;
    lost = sum + term - sum - term;
    sum += term;
  }
  return Math.sqrt(sum) * largest;
}

function split(large: number, small: number): Sum {
  const head = leadingPart(large + small);
  return [head, small - (head - large)];
}

/** log2(1 + t) for |t| up to 2^-20. */
function log2NearOne(t: number): Sum {
  const rest = t * t * (0.5 - t * (0.3333333333333333 - t * 0.25));
  return split(1.4426950216293335 * t, t * 1.9259629911266175e-8 - rest * Math.LOG2E);
}

/** With x = 2^k m, this sums a series in s = (m - centre) / (m + centre), where the centre is 1 or 1.5. */
function log2InParts(x: number): Sum {
  const shift = highWord(x) < 0x100000 ? -53 : 0;
  const normal = shift ? x * 2 ** 53 : x;
  const high = highWord(normal);
  const fraction = high & 0xfffff;
  const exponent = (high >> 20) - 1023 + (fraction < 0xbb67a ? 0 : 1);
  const m = withHighWord(normal, high - (exponent << 20));
  const isMiddle = fraction > 0x3988e && fraction < 0xbb67a;
  const centre = isMiddle ? 1.5 : 1;

  const inverse = 1 / (m + centre);
  const s = (m - centre) * inverse;
  const sHead = leadingPart(s);
  const sumHead = withHighWord(0, ((highWord(m) >> 1) | 0x20000000) + (isMiddle ? 0xc0000 : 0x80000));
  const sTail = inverse * (m - centre - sHead * sumHead - sHead * (m - (sumHead - centre)));

  const z = s * s;
  const last = 0.272728123808534 + z * (0.23066074577556175 + z * 0.20697501780033842);
  const series = z * z * (0.5999999999999946 + z * (0.4285714285785502 + z * (0.33333332981837743 + z * last)));
  const rest = series + sTail * (sHead + s);
  const factorHead = leadingPart(3 + sHead * sHead + rest);
  const factorTail = rest - (factorHead - 3 - sHead * sHead);
  const [head, tail] = split(sHead * factorHead, sTail * factorHead + factorTail * s);

  // The factor is 2 / (3 log 2), whole and in two parts, and the offset is log2(centre).
  const [offsetHead, offsetTail] = isMiddle ? [0.5849624872207642, 1.350039202129749e-8] : [0, 0];
  const large = 0.9617967009544373 * head;
  const small = -7.028461650952758e-9 * head + tail * 0.9617966939259756 + offsetTail;
  const k = exponent + shift;
  const total = leadingPart(large + small + offsetHead + k);
  return [total, small - (total - k - offsetHead - large)];
}

/** 2^(head + tail). */
function powerOfTwo(head: number, tail: number): number {
  const sum = tail + head;
  if (sum > 1024 || (sum === 1024 && tail + 8.008566259537294e-17 > sum - head)) return Number.POSITIVE_INFINITY;
  if (sum < -1075 || (sum === -1075 && tail <= sum - head)) return 0;
  const k = (highWord(sum) & 0x7fffffff) > 0x3fe00000 ? Math.trunc(leadingPart(sum) + Math.sign(sum) / 2) : 0;
  const t = leadingPart(tail + (head - k));
  // The first and last constants sum to log 2.
  const large = t * 0.6931471824645996;
  const small = (tail - (t - (head - k))) * Math.LN2 + t * -1.904654299957768e-9;
  const r = large + small;
  const lost = small - (r - large);
  const c = expCorrection(r);
  return timesPowerOfTwo(1 - ((r * c) / (c - 2 - (lost + r * lost)) - r), k);
}
