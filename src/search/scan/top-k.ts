// Keeps the k best documents of a topic during a scan.

/** Parallel arrays of scores and docnos. Docnos are decoded as Latin-1, so that `<` compares their bytes. */
export interface ScoredDocnos {
  scores: Float64Array;
  docnos: string[];
}

/** The k-th best document so far. Only a higher score, or an equal score with a greater docno, can displace it. */
export interface TopKThreshold {
  score: number;
  docno: string;
}

/** Orders by score descending, then docno descending. It buffers up to 2k documents, and then trims back to k. */
export class TopK {
  /** The threshold's score. Callers test it first, which rejects most documents before their docno is decoded. */
  least: number;
  private leastDocno: string;
  private scores = new Float64Array(16);
  private readonly docnos: string[] = [];

  constructor(
    private readonly depth: number,
    floor?: TopKThreshold | null,
  ) {
    this.least = floor?.score ?? Number.NEGATIVE_INFINITY;
    this.leastDocno = floor?.docno ?? '';
  }

  get floor(): TopKThreshold | null {
    return this.leastDocno === '' ? null : { score: this.least, docno: this.leastDocno };
  }

  offer(score: number, docno: string): void {
    if (score < this.least || (score === this.least && docno < this.leastDocno)) return;
    const count = this.docnos.length;
    if (count === this.scores.length) {
      const larger = new Float64Array(Math.min(2 * count, 2 * this.depth));
      larger.set(this.scores);
      this.scores = larger;
    }
    this.scores[count] = score;
    if (this.docnos.push(docno) === 2 * this.depth) this.trim();
  }

  /** Returns the best k, unsorted. */
  take(): ScoredDocnos {
    this.trim();
    return { scores: this.scores.slice(0, this.docnos.length), docnos: this.docnos };
  }

  ranking(): ScoredDocnos {
    const { scores, docnos } = this.take();
    const order = docnos.map((_, i) => i).sort((a, b) => scores[b] - scores[a] || (docnos[a] < docnos[b] ? 1 : -1));
    return { scores: Float64Array.from(order, (i) => scores[i]), docnos: order.map((i) => docnos[i]) };
  }

  trim(): void {
    const { scores, docnos, depth } = this;
    const count = docnos.length;
    if (count <= depth) return;
    const least = kthLargest(scores.slice(0, count), depth);
    const tied: string[] = [];
    let kept = 0;
    for (let i = 0; i < count; i++) {
      if (scores[i] === least) tied.push(docnos[i]);
      if (scores[i] <= least) continue;
      scores[kept] = scores[i];
      docnos[kept++] = docnos[i];
    }
    const chosen = tied.sort().slice(kept - depth);
    for (const docno of chosen) {
      scores[kept] = least;
      docnos[kept++] = docno;
    }
    docnos.length = depth;
    this.least = least;
    this.leastDocno = chosen[0];
  }
}

/** Quickselect. It reorders `values`. */
function kthLargest(values: Float64Array, k: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[k - 1];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] > pivot) i++;
      while (values[j] < pivot) j--;
      if (i > j) break;
      const value = values[i];
      values[i++] = values[j];
      values[j--] = value;
    }
    if (j < k - 1) low = i;
    if (i > k - 1) high = j;
  }
  return values[k - 1];
}
