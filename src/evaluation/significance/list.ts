// The list of paired significance tests.
import type { PairedTest } from './paired-test.ts';
import { randomisation } from './randomisation.ts';
import { tTest } from './t.ts';
import { wilcoxon } from './wilcoxon.ts';

export const pairedTests: readonly PairedTest[] = [tTest, wilcoxon, randomisation];
