// The steps that the climbing optimisers share.
import type { Axis } from '../../notation/axes.ts';
import type { Search } from './optimiser.ts';
import { clamp, defaultPosition, evenly, isOrdered, type Position, pointAt } from './positions.ts';

export interface ScoredPosition {
  position: Position;
  score: number;
}

/** Scores one batch. A position outside the cube is moved to its surface. */
export function* probe(axes: readonly Axis[], positions: readonly Position[]): Search<ScoredPosition[]> {
  if (positions.length === 0) return [];
  const inside = positions.map((position) => position.map(clamp));
  const scores = yield inside.map((position) => pointAt(axes, position));
  return inside.map((position, i) => ({ position, score: scores[i] }));
}

/** Every climb starts from the defaults. */
export function* start(axes: readonly Axis[]): Search<ScoredPosition> {
  return (yield* probe(axes, [axes.map(defaultPosition)]))[0];
}

/** On a tie, `current` wins, and otherwise the earlier point does. */
export function bestOf(current: ScoredPosition, others: readonly ScoredPosition[]): ScoredPosition {
  return others.reduce((best, each) => (each.score > best.score ? each : best), current);
}

export function moved(position: Position, axis: number, to: number): Position {
  return position.map((each, i) => (i === axis ? to : each));
}

/** Tries every value of each choice or switch in turn. */
export function* tryChoices(axes: readonly Axis[], from: ScoredPosition): Search<ScoredPosition> {
  let best = from;
  for (const [i, axis] of axes.entries()) {
    if (isOrdered(axis) || !('values' in axis)) continue;
    const line = evenly(axis.values.length).map((to) => moved(best.position, i, to));
    best = bestOf(best, yield* probe(axes, line));
  }
  return best;
}

export function orderedAxes(axes: readonly Axis[]): number[] {
  return [...axes.keys()].filter((i) => isOrdered(axes[i]));
}
