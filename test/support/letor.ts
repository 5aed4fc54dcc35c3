import { Random } from '../../src/base/random.ts';

/** Topics of 12 rows. Feature 1 follows the label, 2 is noise, 3 is mostly 0, and the rest are noise too. */
export function toyDataset(topics, seed = 1, width = 3) {
  const random = new Random(seed);
  const labels = Float64Array.from({ length: 12 * topics }, () => random.below(3));
  const values = Float64Array.from({ length: labels.length * width }, (_, at) => {
    const [label, f] = [labels[Math.floor(at / width)], at % width];
    return f === 0
      ? 8 * label + random.below(14)
      : f === 2
        ? Math.max(0, random.below(9) - 5)
        : random.below(400) - 200;
  });
  return {
    features: Array.from({ length: width }, (_, f) => String(f + 1)),
    normalisation: 'none',
    topics: Array.from({ length: topics }, (_, t) => `${seed}-${t}`),
    starts: Uint32Array.from({ length: topics + 1 }, (_, t) => 12 * t),
    docnos: Array.from(labels, (_, row) => `d${row}`),
    labels,
    values,
  };
}

export function letorText({ features, topics, labels, values, docnos }) {
  const cells = (row) => features.map((name, f) => `${name}:${values[row * features.length + f]}`).join(' ');
  return docnos
    .map((docno, row) => `${labels[row]} qid:${topics[Math.floor(row / 12)]} ${cells(row)} # ${docno}\n`)
    .join('');
}
