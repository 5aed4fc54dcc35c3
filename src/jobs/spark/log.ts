// Picks the status lines, warnings and errors that the user needs out of all that spark-submit prints.
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Observer } from '../task.ts';

/** Marks the driver's own lines among Spark's. */
const FROM_DRIVER = /^whippet: (.*)/;
/** Messages that explain why Spark seems to hang, or that report a fault from which it recovers by itself. */
const NOTABLE = [/Initial job has not accepted any resources.*/, /Failed to connect to master.*/, /Lost executor.*/];
const FAULT = /(?:Exception|Error)\b.*: |^Error\b|\bERROR\b|JAVA_HOME|not found/;

export class SparkLog {
  private readonly said = new Set<string>();
  private readonly faults: string[] = [];
  private last = '';

  constructor(private readonly observer: Observer) {}

  /** The likeliest reason why spark-submit ended. */
  get cause(): string {
    return this.faults.join(' / ') || [...this.said].at(-1) || this.last || 'it printed nothing';
  }

  follow(stream: Readable): void {
    createInterface({ input: stream }).on('line', (line) => this.read(line));
  }

  private read(line: string): void {
    const message = FROM_DRIVER.exec(line)?.[1];
    const notable = NOTABLE.map((pattern) => pattern.exec(line)?.[0]).find(Boolean);
    if (message) {
      this.faults.length = 0;
      this.observer.say?.(message);
    } else if (notable) {
      if (!this.said.has(notable)) this.observer.warn(`Spark: ${notable}`);
      this.said.add(notable);
    } else if (/^\S/.test(line)) {
      this.last = line.replace(/^[\d/]+ [\d:]+ /, '').slice(0, 300);
      if (FAULT.test(line) && !/ (?:INFO|WARN) /.test(line) && this.faults.length < 2) this.faults.push(this.last);
    }
  }
}
