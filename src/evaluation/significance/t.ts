// The paired t-test.

import { square } from '../../base/math/powers.ts';
import { sumOf } from '../../base/math/sum.ts';
import { studentTails } from './distributions.ts';
import type { PairedTest } from './paired-test.ts';

/** Student, Biometrika 1908. With a single topic there is no variance, so p is 1. */
export const tTest: PairedTest = {
  name: 't',
  about: 'paired t-test',
  p(differences) {
    const n = differences.length;
    const mean = sumOf(differences) / n;
    if (n < 2 || mean === 0) return 1;
    const variance = sumOf(differences.map((each) => square(each - mean))) / (n - 1);
    return studentTails(mean / Math.sqrt(variance / n), n - 1);
  },
};
