// The list of fusion methods. A method's parameters depend on the number of runs, because each run has a weight.
import { InputError } from '../../base/errors.ts';
import { findNamed } from '../../base/names.ts';
import { counted } from '../../base/phrases.ts';
import { type Call, parseCall, splitArguments } from '../../notation/call.ts';
import { applyOverrides } from '../../notation/overrides.ts';
import { linearScale, type NumberParameter } from '../../notation/parameters.ts';
import { resolveStage } from '../stage.ts';
import type { Fusion, FusionDeclaration } from './declaration.ts';
import { combMnz, combSum, rrf, weightedSum } from './methods.ts';

const KIND = 'fusion method';
const METHODS: readonly FusionDeclaration[] = [rrf, combSum, combMnz, weightedSum];

/** The methods as `whippet list` shows them, with `w.N` for the weights. */
export const fusions = METHODS.map((method) => withWeights(method, ['N']));

/** The methods with all their parameters for this many runs, whose weights are `w.1`, `w.2` and so on. */
export function fusionsFor(runs: number): FusionDeclaration[] {
  const places = Array.from({ length: runs }, (_, i) => String(i + 1));
  return METHODS.map((method) => withWeights(method, places));
}

/** A method from its name in the notation, such as `RRF(k=20)` or `WeightedSum(0.7,0.3,norm=zscore)`. */
export function resolveFusion(notation: string | Call, runs: number, overrides: readonly string[] = []): Fusion {
  if (runs < 2) throw new InputError(`fusion needs at least two runs, and was given ${runs}`);
  const call = typeof notation === 'string' ? parseCall(notation) : notation;
  const method = findNamed(KIND, fusionsFor(runs), call.name);
  const given = splitArguments(call).positional.length;
  if (method.weights === 'first' && given > 0 && given !== runs) {
    throw new InputError(`${method.name} has ${counted(given, 'weight')} for ${runs} runs. Give one for each run.`);
  }
  const stage = resolveStage(KIND, [method], applyOverrides([{ call, declaration: method }], overrides)[0]);
  return { ...stage, weights: Array.from({ length: runs }, (_, i) => Number(stage.setting[`w.${i + 1}`] ?? 1)) };
}

function withWeights(method: FusionDeclaration, places: readonly string[]): FusionDeclaration {
  if (!method.weights) return method;
  const weights = Object.fromEntries(places.map((place) => [`w.${place}`, weight(place)]));
  const own = method.parameters;
  return { ...method, parameters: method.weights === 'first' ? { ...weights, ...own } : { ...own, ...weights } };
}

function weight(place: string): NumberParameter {
  return { default: 1, min: 0, search: linearScale(0, 1), about: `the weight of run ${place}, counted from 1` };
}
