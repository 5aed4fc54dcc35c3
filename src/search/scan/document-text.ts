// Collects a document's text during a scan, for plug-ins that score whole documents.
import type { Analyser } from '../../analysis/analyser.ts';
import { countTerms } from '../query/query.ts';
import type { WholeDocument } from './scorer.ts';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export class DocumentText {
  private stretches: { text: string; fields: number }[] = [];
  private weights: Map<string, number> | undefined;

  constructor(
    private readonly analyser: Analyser,
    private readonly fields: readonly string[],
  ) {}

  add(bytes: Uint8Array, start: number, end: number, fields: number): void {
    const text = decoder.decode(bytes.subarray(start, end)).replace(/^[ \t\r\n]+|(?<![ \t\r\n])[ \t\r\n]+$/g, '');
    if (text) this.stretches.push({ text, fields });
  }

  addTerm(bytes: Uint8Array, start: number, end: number, weight: number): void {
    const term = decoder.decode(bytes.subarray(start, end));
    this.weights ??= new Map();
    this.weights.set(term, (this.weights.get(term) ?? 0) + weight);
  }

  clear(): void {
    this.stretches = [];
    this.weights = undefined;
  }

  /** `lengths` holds the document's length, then each field's. Terms are worked out only if they are asked for. */
  document(docno: string, lengths: Uint32Array): WholeDocument {
    const { analyser, stretches, weights } = this;
    const partOf = (chosen: typeof stretches, length: number) => {
      let [tokens, counts]: [string[] | undefined, ReadonlyMap<string, number> | undefined] = [undefined, weights];
      return {
        text: chosen.map(({ text }) => text).join(' '),
        length,
        get tokens() {
          tokens ??= weights ? [...weights.keys()] : chosen.flatMap(({ text }) => analyser.terms(text));
          return tokens;
        },
        get counts() {
          counts ??= countTerms(this.tokens);
          return counts;
        },
      };
    };
    const fields = this.fields.map((name, i) => {
      const own = stretches.filter((stretch) => stretch.fields & (1 << i));
      return [name, partOf(own, lengths[1 + i])] as const;
    });
    return Object.assign(partOf(stretches, lengths[0]), { docno, fields: new Map(fields) });
  }
}
