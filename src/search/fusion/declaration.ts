// The interface that a fusion method implements.
import type { Declaration, ParameterSet, Setting } from '../../notation/parameters.ts';

/** A way to merge rankings. A document's score is the weighted sum of the values that the runs give it. */
export interface FusionDeclaration<P extends ParameterSet = ParameterSet> extends Declaration<P> {
  source: string;
  /**
   * Present if it takes a weight for each run. Says whether the weights come first or last among positional arguments.
   */
  weights?: 'first' | 'last';
  /** Maps one run's scores, in rank order, to the values that are summed. */
  values(setting: Setting<P>, scores: Float64Array): Float64Array;
  /** Computes the final score, if it is not simply the sum. `runs` is the number that retrieved the document. */
  finish?(sum: number, runs: number): number;
}

/** A method at one setting, for as many runs as it has weights. */
export interface Fusion {
  name: string;
  declaration: FusionDeclaration;
  setting: Setting;
  weights: readonly number[];
}

export function defineFusion<const P extends ParameterSet>(declaration: FusionDeclaration<P>): FusionDeclaration<P> {
  return declaration;
}
