// Divides a pass's searches among the kernel's lanes. The searches of a lane share one bound, which is tighter the more
// alike they are. Any division gives the same results.
import { LANES } from '../../../kernels/sweep/host.ts';
import { type Posting, typicalPosting } from './estimator.ts';
import type { TermPool } from './pool.ts';
import type { PooledSearch } from './search.ts';

/** The postings at which curves are compared: a frequency, and a length as a multiple of the average. */
const PROBES = [
  [1, 0.4],
  [1, 2.5],
  [6, 2.5],
];

/** Returns the numbers of each lane's searches. `weights` are the estimator's. */
export function divideIntoLanes(
  pool: TermPool,
  searches: readonly PooledSearch[],
  weights: readonly (readonly number[])[],
): number[][] {
  if (searches.length <= LANES) return searches.map((_, search) => [search]);
  const probes = probePostings(pool);
  const points = searches.map((search, s) => {
    const point = new Array<number>(probes.length + pool.terms.length).fill(0);
    const total = weights[s].reduce((sum, weight) => sum + Math.abs(weight), 0);
    for (const [i, { frequencies, lengths }] of probes.entries())
      point[i] = search.value(0, frequencies, lengths) / weights[s][0] || 0;
    for (const [i, term] of search.members.entries()) point[probes.length + term] = (3 * weights[s][i]) / total || 0;
    return point;
  });
  const groups = [describe([...searches.keys()], points)];
  while (groups.length < LANES) {
    const widest = groups.reduce((a, b) => (b.spread > a.spread ? b : a));
    const { members, one, other } = widest;
    const nearer = members.map((member) => distance(points[member], one) <= distance(points[member], other));
    if (!nearer.includes(false) || !nearer.includes(true)) break;
    const halves = [true, false].map((side) => members.filter((_, i) => nearer[i] === side));
    groups.splice(groups.indexOf(widest), 1, ...halves.map((half) => describe(half, points)));
  }
  return groups.map(({ members }) => members);
}

/** Each probe has the term in one part of a document. */
function probePostings(pool: TermPool): Posting[] {
  const { lengths } = typicalPosting(pool);
  return lengths.flatMap((own, part) =>
    PROBES.filter(() => own > 0).map(([frequency, share]) => ({
      frequencies: lengths.map((_, i) => (i === part ? frequency : 0)),
      lengths: lengths.map((length) => Math.ceil(length * share)),
    })),
  );
}

/** Finds two points of a group that are far apart. Splitting the group between them gains about `spread`. */
function describe(members: number[], points: readonly number[][]) {
  const one = farthest(members, points, points[members[0]]);
  const other = farthest(members, points, one);
  return { members, one, other, spread: members.length * distance(one, other) };
}

function farthest(members: readonly number[], points: readonly number[][], from: number[]): number[] {
  let best = from;
  let most = 0;
  for (const member of members) {
    const own = distance(points[member], from);
    if (!(own > most)) continue;
    best = points[member];
    most = own;
  }
  return best;
}

/** The square of the Euclidean distance. */
function distance(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}
