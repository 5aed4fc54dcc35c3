// The input from which the HTML report is rendered.
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import type { JudgedRun, Rankings } from '../../evaluation/judge.ts';
import type { Qrels } from '../../formats/qrels/read.ts';
import type { Run } from '../../formats/runs/run.ts';
import type { Surface } from '../../tuning/surface.ts';
import type { TableLayout } from '../tables/layout.ts';

/** The same input always gives the same bytes. */
export interface ReportInput {
  title?: string;
  layout?: TableLayout;
  /** For one collection of several: the address of the page that compares them all. */
  overview?: string;
  comparison: Comparison;
  qrels: Qrels;
  /** One for each of the comparison's systems, in its order. */
  runs: readonly (Run | Rankings)[];
  /** The same runs, already judged. With these, `runs` need only be as deep as the report shows. */
  judged?: readonly JudgedRun[];
  topics?: readonly { id: string; text: string }[];
  /** Looks up the stored text of these documents. It is called once, and the report keeps the start of each text. */
  snippets?: (docnos: readonly string[]) => ReadonlyMap<string, string>;
  surfaces?: readonly Surface[];
  importances?: readonly Importances[];
  provenance?: readonly ProvenanceSection[];
  /** Warnings, which are shown above the results. */
  warnings?: readonly string[];
}

export interface Importances {
  title: string;
  /** What the numbers are, such as "share of the gain" or "weight". */
  unit: string;
  features: readonly { name: string; importance: number }[];
}

/** A titled list of names with values, such as the inputs with their hashes. */
export interface ProvenanceSection {
  title: string;
  entries: readonly (readonly [name: string, value: string])[];
}
