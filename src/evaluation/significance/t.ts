import { square } from '../../base/math/powers.ts';
import { studentTails } from './distributions.ts';
import { type PairedTest, sumOf } from './paired-test.ts';

/** Student, Biometrika 1908. One topic gives no variance, and so no evidence. */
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
