// The L-BFGS optimiser. This folder holds the numerical parts of the linear learners.

export interface LossAndGradient {
  loss: number;
  gradient: number[];
}

export interface Iterate extends LossAndGradient {
  point: number[];
}

/**
 * Each round tries these multiples of the step at once, because a round trip to the workers costs more than evaluating
 * an extra point.
 */
const STEPS = [1, 0.3, 2.5];
const MEMORY = 50;
/** After a round that finds no lower loss, the step is multiplied by BACKTRACK, until it falls below LEAST_SCALE. */
const [BACKTRACK, LEAST_SCALE] = [0.03, 1e-9];

/**
 * Limited-memory BFGS (Liu and Nocedal, 1989) from the origin. It yields the best point after each round, and ends
 * when a round lowers the loss by less than `tolerance` of itself.
 */
export async function* minimise(
  size: number,
  evaluate: (points: number[][]) => Promise<LossAndGradient[]>,
  tolerance: number,
): AsyncGenerator<Iterate> {
  const origin = new Array<number>(size).fill(0);
  let current: Iterate = { point: origin, ...(await evaluate([origin]))[0] };
  const history: Change[] = [];
  for (let scale = 1; scale >= LEAST_SCALE && current.gradient.some((each) => each !== 0); ) {
    const direction = descent(current.gradient, history);
    const points = STEPS.map((step) => addScaled(current.point, scale * step, direction));
    const tried = (await evaluate(points)).map((result, i) => ({ point: points[i], ...result }));
    const best = tried.reduce((least, each) => (each.loss < least.loss ? each : least), current);
    yield best;
    if (best === current) {
      scale *= BACKTRACK;
      continue;
    }
    if (current.loss - best.loss <= tolerance * Math.abs(best.loss)) return;
    const change = { s: addScaled(best.point, -1, current.point), y: addScaled(best.gradient, -1, current.gradient) };
    if (dot(change.s, change.y) > 0 && history.push(change) > MEMORY) history.shift();
    [current, scale] = [best, 1];
  }
}

/** A step, and the change in the gradient over it. */
interface Change {
  s: number[];
  y: number[];
}

/** The search direction, by the two-loop recursion. */
function descent(gradient: number[], history: readonly Change[]): number[] {
  let direction = gradient.map((each) => -each);
  const alphas: number[] = [];
  for (const { s, y } of history.toReversed()) {
    alphas.unshift(dot(s, direction) / dot(s, y));
    direction = addScaled(direction, -alphas[0], y);
  }
  const last = history.at(-1);
  const scale = last ? dot(last.s, last.y) / dot(last.y, last.y) : 0.3 / Math.sqrt(dot(gradient, gradient));
  direction = direction.map((each) => scale * each);
  for (const [i, { s, y }] of history.entries())
    direction = addScaled(direction, alphas[i] - dot(y, direction) / dot(s, y), s);
  return direction;
}

export const dot = (a: number[], b: number[]) => a.reduce((sum, each, i) => sum + each * b[i], 0);
export const addScaled = (a: number[], times: number, b: number[]) => a.map((each, i) => each + times * b[i]);
