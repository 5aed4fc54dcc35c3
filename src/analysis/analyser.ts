// The analysis folder turns text into index terms. The analyser in this file runs the steps in order: tokenising,
// normalising, removing stop words, stemming, and any term filters from plug-ins.
import { loadStemmer, type Stemmer } from './stemmers.ts';
import { openTermFilter, type TermFilter, type TermFilterRecord } from './term-filters.ts';
import { overflowsLexicon } from './tokenisers/tokeniser.ts';
import { makeTokeniser, type Tokeniser } from './tokenisers.ts';

/**
 * Everything that decides how text becomes terms. An index stores it, so that queries are analysed as its documents
 * were.
 */
export interface AnalyserSettings {
  tokeniser: string;
  stemmer: string;
  stopwords: string[];
  /** Stems, not words, are looked up in the stop list. */
  stemFirst?: boolean;
  /** Words that are neither stopped nor stemmed. */
  keepWords?: string[];
  /** Applied in order to each term that is left. */
  termFilter?: TermFilterRecord[];
}

interface Analysis {
  terms: string[];
  /** How many tokens were dropped for their length or shape. Stop words are not counted. */
  dropped: number;
}

export class Analyser {
  readonly tokeniser: Tokeniser;
  readonly stopwords: ReadonlySet<string>;
  private readonly stemFirst: boolean;
  private readonly keepWords: ReadonlySet<string> | undefined;
  private readonly filterRecords: readonly TermFilterRecord[];
  private opened: TermFilter[] | undefined;

  /** Asynchronous, so that an analyser may load its parts on demand. */
  static async open(settings: AnalyserSettings): Promise<Analyser> {
    return new Analyser(settings, await loadStemmer(settings.stemmer));
  }

  private constructor(
    settings: AnalyserSettings,
    readonly stemmer: Stemmer,
  ) {
    this.tokeniser = makeTokeniser(settings.tokeniser);
    this.stopwords = new Set(settings.stopwords.map(this.tokeniser.normalise));
    this.stemFirst = settings.stemFirst ?? false;
    this.keepWords = settings.keepWords && new Set(settings.keepWords.map(this.tokeniser.normalise));
    this.filterRecords = settings.termFilter ?? [];
  }

  /**
   * Opens the term filters, and throws if a plug-in is missing. This is done on first use, so that an index can be
   * inspected without its plug-ins.
   */
  openFilters(): readonly TermFilter[] {
    this.opened ??= this.filterRecords.map(openTermFilter);
    return this.opened;
  }

  analyse(text: string): Analysis {
    const analysis: Analysis = { terms: [], dropped: 0 };
    for (const token of this.tokeniser.split(text)) {
      if (this.tokeniser.drops(token)) {
        analysis.dropped++;
        continue;
      }
      const word = this.tokeniser.normalise(token);
      if (this.keepWords?.has(word)) {
        analysis.terms.push(word);
        continue;
      }
      if (!this.stemFirst && this.stopwords.has(word)) continue;
      const term = this.stemmer.stem(word);
      if (overflowsLexicon(term)) analysis.dropped++;
      else if (!this.stemFirst || !this.stopwords.has(term)) analysis.terms.push(term);
    }
    for (const filter of this.openFilters()) {
      const made = analysis.terms.flatMap((term) => filter(term) ?? []);
      analysis.terms = made.filter((term) => !overflowsLexicon(term));
      analysis.dropped += made.length - analysis.terms.length;
    }
    return analysis;
  }

  terms(text: string): string[] {
    return this.analyse(text).terms;
  }
}
