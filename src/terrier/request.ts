// The parsed form of a Terrier command line, and what the front needs from the program that runs it.
import type { OperationContext } from '../operations/operation.ts';

export const DUMPS = ['printdocid', 'printmeta', 'printlexicon', 'printdirect', 'printinverted'] as const;
export type Dump = (typeof DUMPS)[number];
export type TerrierAction =
  'help' | 'version' | 'index' | 'retrieve' | 'interactive' | 'serve' | 'evaluate' | 'merge' | Inspection;
export type Inspection = Dump | 'printstats' | 'inverted2direct' | 'indexutil' | 'showdocument';

/** A command line of either version of Terrier. */
export interface TerrierRequest {
  action: TerrierAction;
  version: 4 | 5;
  /** The properties set with -D, or with a flag that stands for a property. */
  properties: Map<string, string>;
  /** Settings of one retrieval, such as `c` and `qe`. */
  controls: Map<string, string>;
  /** The words that are not flags, such as documents to index, runs to evaluate or a query. */
  files: string[];
  docids?: boolean;
  perTopic?: boolean;
  /** Skips each run whose .eval file is up to date. */
  keepEvaluations?: boolean;
  /** The flags that only their own command reads, by long name, with any value. */
  flags?: Map<string, string>;
  jobs?: string;
  printCommand?: boolean;
}

/** What the front needs of the process around it. */
export interface TerrierHost extends OperationContext {
  env: Readonly<Record<string, string | undefined>>;
  print(text: string): void;
  /** Runs `whippet serve` until it is stopped. Terrier's protocol then follows these properties. */
  serve(options: { index: string[]; port: number; terrierProperties: ReadonlyMap<string, string> }): Promise<void>;
  /** How many tasks may run at once, if the command line does not say. By default, one for each CPU. */
  jobs?: number;
}

/** Sets `key=value`. Without `=` the value is empty. */
export function define(properties: Map<string, string>, text: string): void {
  const at = text.search(/=|$/);
  properties.set(text.slice(0, at), text.slice(at + 1));
}
