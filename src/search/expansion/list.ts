// The list of expansion methods.
import type { Call } from '../../notation/call.ts';
import { resolveStage } from '../stage.ts';
import { anseriniRm3, anseriniRocchio } from './anserini.ts';
import type { Expansion, ExpansionDeclaration } from './declaration.ts';
import { bo1, bo2, kl } from './divergence.ts';
import { rm3 } from './rm3.ts';
import { rocchio } from './rocchio.ts';

export const expansions: readonly ExpansionDeclaration[] = [bo1, bo2, kl, rm3, rocchio, anseriniRm3, anseriniRocchio];

/** An expansion from its name in the notation, such as `Bo1(terms=20)`. */
export function resolveExpansion(notation: string | Call): Expansion {
  return resolveStage('expansion', expansions, notation) as Expansion;
}
