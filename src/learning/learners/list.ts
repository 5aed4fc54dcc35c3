// Lists the learners. Each other file in this folder declares one learner, with its parameters and how it trains.
import { InputError } from '../../base/errors.ts';
import { findNamed } from '../../base/names.ts';
import { parseCall } from '../../notation/call.ts';
import type { Learner } from '../learner.ts';
import { auto } from './auto.ts';
import { coordinateAscent } from './coordinate-ascent.ts';
import { lambdaMart } from './lambdamart.ts';
import { listNet } from './listnet.ts';
import { mart } from './mart.ts';
import { randomForest } from './random-forest.ts';

export const learners: readonly Learner[] = [lambdaMart, mart, randomForest, listNet, coordinateAscent, auto];

/** Finds the learner that the notation names. Its arguments are not checked yet. */
export function findLearner(notation: string) {
  const call = parseCall(notation);
  const learner = findNamed('learner', learners, call.name);
  if (call.cutoff !== undefined) throw new InputError(`${learner.name} takes no cut-off. Give one in --measure.`);
  return { learner, call };
}
