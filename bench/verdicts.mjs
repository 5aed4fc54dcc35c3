// Decides whether a row's figures are sound, and what they say about each target.

/** Systems tokenise and stem a little differently, so a sound one may lie this far below the best. */
const TOLERANCE = { map: 0.1, results: 0.05 };
/** Fewer samples than this say little about their own spread, so they are taken to be uncertain by the factor below. */
const ENOUGH_SAMPLES = 5;
const ASSUMED_SPREAD = 1.25;

/** Why a row's time cannot be trusted: the job failed, ranked badly, or gave fewer results than the others. */
export function faultsOf({ figures, error }, rows, { leastMap, tolerance }) {
  if (error) return ['failed'];
  const faults = Object.entries({ ...TOLERANCE, ...tolerance }).flatMap(([figure, share]) => {
    const best = Math.max(...rows.map((row) => row.figures[figure] ?? 0));
    return figures[figure] < best * (1 - share) ? [`${figure} is over ${share * 100}% below the best`] : [];
  });
  if (leastMap !== undefined && !(figures.map >= leastMap)) faults.push(`map does not reach ${leastMap}`);
  return faults;
}

/** The least and greatest that a row's figure may be. A figure that is not sampled, such as a size, is exact. */
function spreadOf({ figures, samples }, figure) {
  const values = samples.map((sample) => sample[figure]).filter((value) => value !== undefined);
  const factor = values.length > 0 && values.length < ENOUGH_SAMPLES ? ASSUMED_SPREAD : 1;
  return [Math.min(figures[figure] / factor, ...values), Math.max(figures[figure] * factor, ...values)];
}

/**
 * Compares one of whippet's figures with a target. Less is better in every figure. A `speed-up` is the rival's figure
 * over whippet's and must be at least the target. A `share` is whippet's over the rival's, and a `limit` is the figure
 * itself: both must be at most the target. The rival is the best of the rows that `against` names, or else of the sound
 * peers.
 */
export function judge({ figure = 'seconds', kind = 'speed-up', of = 'whippet', against, ...rest }, rows) {
  const sound = rows.filter((row) => row.faults.length === 0 && row.figures[figure] !== undefined);
  const own = sound.find((row) => row.name === of);
  const rivals = sound
    .filter((row) => (against ? [against].flat().includes(row.name) : row.system !== 'whippet'))
    .sort((a, b) => a.figures[figure] - b.figures[figure]);
  const target = { figure, kind, of, against: kind === 'limit' ? undefined : (rivals[0]?.name ?? against), ...rest };
  if (!own || (kind !== 'limit' && rivals.length === 0)) return { ...target, verdict: 'not measured' };
  const outcome =
    kind === 'limit'
      ? { value: own.figures[figure], spread: spreadOf(own, figure) }
      : compare(own, rivals, figure, kind);
  return { ...target, ...outcome, verdict: verdictOf(outcome.value, target) };
}

/** The spread sets whippet's worst sample against the best of any rival, and the other way round. */
function compare(own, rivals, figure, kind) {
  const [ours, theirs] = [own, rivals[0]].map((row) => row.figures[figure]);
  const [least, most] = spreadOf(own, figure);
  const bestOfRivals = (end) => Math.min(...rivals.map((row) => spreadOf(row, figure)[end]));
  const [low, high] = [bestOfRivals(0) / most, bestOfRivals(1) / least];
  const standing = low > 1 ? 'lead' : high < 1 ? 'loss' : 'level';
  if (kind === 'speed-up') return { ours, value: theirs / ours, spread: [low, high], standing };
  // A share of another of whippet's jobs is a cost, not a contest between systems.
  const ofPeer = rivals[0].system !== 'whippet';
  return { ours, value: ours / theirs, spread: [1 / high, 1 / low], standing: ofPeer ? standing : undefined };
}

function verdictOf(value, { kind, must, goal }) {
  const reaches = (bound) => (kind === 'speed-up' ? value >= bound : value <= bound);
  if (reaches(goal)) return 'goal reached';
  if (must === undefined) return goal === undefined ? 'no target' : 'goal not reached';
  return reaches(must) ? 'reached' : 'missed';
}
