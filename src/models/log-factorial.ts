// The logarithm of the factorial of a real number, which ML2 and the Bose-Einstein model need.
import { ln } from '../base/math/logarithms.ts';
import { sin } from '../base/math/sine.ts';

const SERIES_FROM = 12;
const HALF_LOG_TAU = 0.5 * ln(2 * Math.PI);

/** log2 Γ(x + 1), by Stirling's series. It is not finite where Γ is negative or has a pole. */
export function log2Factorial(x: number): number {
  return logGamma(x + 1) * Math.LOG2E;
}

function logGamma(x: number): number {
  if (x <= 0) return Number.isInteger(x) ? Number.NaN : ln(Math.PI / sin(Math.PI * x)) - logGamma(1 - x);
  let product = 1;
  let z = x;
  for (; z < SERIES_FROM; z++) product *= z;
  const r = 1 / (z * z);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / z;
  return (z - 0.5) * ln(z) - z + HALF_LOG_TAU + series - ln(product);
}
