// The JSON that the report embeds for its script. Systems, measures and topics are in the same order as in the comparison.
import type { Surface } from '../../tuning/surface.ts';
import type { Importances } from './input.ts';

export interface PageData {
  systems: string[];
  measures: { name: string; higherIsBetter: boolean }[];
  level: number;
  topics: PageTopic[];
  /** By system, measure and topic, to six decimals. */
  values: number[][][];
  /** By system and measure: the topics won, lost and tied. Empty for the baseline. */
  tallies: number[][][];
  /** By system: interpolated precision at recall 0, 0.1, ..., 1. */
  curves: number[][];
  /** How many ranks are kept of each ranking. */
  depth: number;
  snippets: [docno: string, text: string][];
  surfaces: readonly Surface[];
  importances: readonly Importances[];
}

export interface PageTopic {
  id: string;
  text?: string;
  relevant: number;
  /** Absent when the page has no room for the topic's rankings. */
  pool?: TopicPool;
}

/** The documents that any system ranks highly for a topic, each given once. */
export interface TopicPool {
  docnos: string[];
  /** The judged ones, as pairs of a position in `docnos` and a grade. */
  grades: [number, number][];
  /** By system: positions in `docnos`, in rank order. */
  rankings: number[][];
}
