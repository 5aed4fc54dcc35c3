// The list of expansion methods.
import type { Call } from '../../notation/call.ts';
import { resolveStage } from '../stage.ts';
import { anseriniRm3, anseriniRocchio } from './anserini.ts';
import type { Expansion, ExpansionDeclaration } from './declaration.ts';
import { ba, bo1, bo2, kl, klComplete } from './divergence.ts';
import { rm3 } from './rm3.ts';
import { rocchio } from './rocchio.ts';
import { terrierRm3 } from './terrier-rm3.ts';

export const expansions: readonly ExpansionDeclaration[] = [
  bo1,
  bo2,
  kl,
  klComplete,
  ba,
  rm3,
  rocchio,
  terrierRm3,
  anseriniRm3,
  anseriniRocchio,
];

/** An expansion from its name in the notation, such as `Bo1(terms=20)`. */
export function resolveExpansion(notation: string | Call): Expansion {
  return resolveStage('expansion', expansions, notation) as Expansion;
}
