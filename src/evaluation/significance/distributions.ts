// Two-sided tail probabilities of the t and normal distributions.
import { createRequire } from 'node:module';

interface Cephes {
  stdtr(degrees: number, t: number): number;
  erfc(x: number): number;
}

/** Beyond this the result underflows, which Cephes treats as an error. */
const LAST_ERFC = 26;

/** Cephes, as WebAssembly. It is loaded when first needed, and only its CommonJS form loads synchronously. */
const cephes = (): Cephes => createRequire(import.meta.url)('cephes');

/** The chance that Student's t lies at least this far from 0. */
export function studentTails(t: number, degrees: number): number {
  return Number.isFinite(t) ? 2 * cephes().stdtr(degrees, -Math.abs(t)) : 0;
}

/** The chance that a standard normal variable lies at least this far from 0. */
export function normalTails(z: number): number {
  const x = Math.abs(z) / Math.SQRT2;
  return x > LAST_ERFC ? 0 : cephes().erfc(x);
}
