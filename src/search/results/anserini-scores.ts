// Anserini orders ties by docno ascending and evaluators by docno descending, so its runs have scores without ties.

const single = Math.fround;
export const ANSERINI_DECIMALS = 6;
const MILLION = 1e6;

/**
 * Returns the scores that Anserini writes for a ranking: each is rounded to four decimals, and the nth of several that
 * are close together loses n millionths. Above 16, a millionth is too small to change a 32-bit float, and Anserini's
 * scores can still tie. Such a score is lowered further, so that an evaluator with 32-bit scores also keeps the order.
 */
export function anseriniScores(scores: Float64Array): Float64Array {
  const written = new Float64Array(scores.length);
  let [previous, ties, ceiling] = [Infinity, 0, Infinity];
  for (let i = 0; i < scores.length; i++) {
    const rounded = single(Math.round(scores[i] * 1e4) / 1e4);
    ties = single(previous - rounded) > single(1e-4) ? 0 : ties + 1;
    previous = single(rounded - single(ties * single(1e-6)));
    let millionths = Math.min(Math.round(previous * MILLION), ceiling);
    for (let step = 1; i > 0 && single(millionths / MILLION) >= single(written[i - 1]); step *= 2) millionths -= step;
    // Adding 0 turns -0 into 0.
    written[i] = millionths / MILLION + 0;
    ceiling = millionths;
  }
  return written;
}
