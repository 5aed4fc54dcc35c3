// Summarises a search as response surfaces, which reports draw as curves and heat maps.
import type { Measure } from '../evaluation/measure.ts';
import type { Axis, AxisValue, Point } from '../notation/axes.ts';
import { objectivesOf, scoreOn } from './choose-settings.ts';
import { inIdOrder } from './folds.ts';
import { indexOfBest, isOrdered } from './optimisers/positions.ts';
import type { SystemSpace } from './systems.ts';
import type { Trial } from './trials.ts';

/** Scores on the training topics along one or two axes. It is plain JSON. */
export interface Surface {
  title: string;
  measure: string;
  /** The topics that the scores cover, in words. */
  scope: 'all topics' | 'the training topics';
  higherIsBetter: boolean;
  axes: SurfaceAxis[];
  /** Whether other axes vary too. Each sample is then the best score over those other axes. */
  isProfile: boolean;
  samples: SurfaceSample[];
  best: SurfaceSample;
}

export interface SurfaceAxis {
  key: string;
  scale: 'linear' | 'log' | 'choice';
  /** The values that were tried, in order. */
  values: AxisValue[];
}

export interface SurfaceSample {
  point: Point;
  score: number;
}

interface FinishedSearch {
  systems: readonly Pick<SystemSpace, 'name' | 'axes'>[];
  trials: readonly Trial[];
  measure: Measure;
  /** The ids of the topics that the trials have values for. */
  topics: readonly string[];
  /** The positions of the topics that the surfaces cover. By default they cover all. */
  finalTopics?: readonly number[];
}

/** One surface for each system with one or two axes that vary, and a profile along each axis of a system with more. */
export function surfacesOf({ systems, trials, measure, topics, finalTopics }: FinishedSearch): Surface[] {
  const all = finalTopics ?? inIdOrder(topics);
  return systems.flatMap(({ name, axes }, space) => {
    const rows = trials.filter((trial) => trial.space === space);
    const merits = objectivesOf(measure, rows, all);
    const drawn = axes.map((axis, i) =>
      surfaceAxis(
        axis,
        rows.map(({ point }) => point[i]),
      ),
    );
    const varied = [...drawn.keys()].filter((i) => drawn[i].values.length > 1);
    const views = varied.length === 2 ? [varied] : varied.map((i) => [i]);
    return views.map((view) => {
      const sampleOf = (row: number) => ({
        point: view.map((i) => rows[row].point[i]),
        score: scoreOn(measure, rows[row].values, all),
      });
      const places = new Map<string, number>();
      for (const [row, { point }] of rows.entries()) {
        const key = view.map((i) => point[i]).join();
        const earlier = places.get(key);
        if (earlier === undefined || merits[row] > merits[earlier]) places.set(key, row);
      }
      return {
        title: name,
        measure: measure.name,
        scope: all.length < topics.length ? 'the training topics' : 'all topics',
        higherIsBetter: measure.higherIsBetter,
        axes: view.map((i) => drawn[i]),
        isProfile: varied.length > 2,
        samples: [...places.values()].map(sampleOf),
        best: sampleOf(indexOfBest(merits)),
      };
    });
  });
}

function surfaceAxis(axis: Axis, tried: readonly AxisValue[]): SurfaceAxis {
  const { key, parameter } = axis;
  const values = [...new Set(tried)];
  if (!isOrdered(axis)) return { key, scale: 'choice', values };
  values.sort((a, b) => Number(a) - Number(b));
  const isLog = 'search' in parameter && parameter.search?.scale === 'log' && Number(values[0]) > 0;
  return { key, scale: isLog ? 'log' : 'linear', values };
}
