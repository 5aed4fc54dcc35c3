// How tests wait: for a condition, and never for a fixed time that a busy machine may overrun.
import { vi } from 'vitest';

/** Something that has taken this long has hung. It is below the tests' time-out, so that the cause is reported. */
export const HANG_MS = 200_000;

/** Tries a check again and again until it stops throwing. */
export const eventually = (check) => vi.waitFor(check, { timeout: HANG_MS, interval: 50 });
