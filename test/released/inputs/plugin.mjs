// One declaration of each kind. The formulas mean nothing: they only make use of every value that whippet passes in.
const sum = (values) => Array.from(values).reduce((total, value, i) => total + value * (i + 1), 0);
const ofTerm = (term) =>
  sum([term.text.length, term.queryFrequency, term.weight, term.documents, term.frequency, ...term.fieldFrequencies]);
const ofCollection = ({ documents, tokens, averageLength, fields }) =>
  sum([
    documents,
    tokens,
    averageLength,
    ...fields.flatMap((field) => [field.name.length, field.tokens, field.averageLength]),
  ]) / 1e4;
const ofPassage = ({ text, length, tokens, counts }) =>
  sum([text.trim().length, length, tokens[0]?.length ?? 0, counts.size]);

export const files = ['qrels'];

export const models = [
  {
    name: 'Pivoted',
    aliases: ['Piv'],
    about: 'a model of whole documents',
    source: 'this test',
    parameters: {
      s: { default: 0.2, min: 0, max: 1, search: { from: 0, to: 0.6, scale: 'linear' }, about: 'a number' },
      mode: { default: 'double', choices: ['plain', 'double'] },
      damp: { default: false },
    },
    monotone: () => true,
    caution: () => undefined,
    weigh({ s, mode, damp }, term, collection) {
      const weight = ((mode === 'double' ? 2 : 1) * ofCollection(collection)) / ofTerm(term);
      return (tf, length) => (weight * (damp ? tf / (tf + 1) : tf)) / (1 + s * length);
    },
    lengthPart: (_, terms) => (length) => terms.length / (100 + length),
  },
  {
    name: 'Fielded',
    weighFields: (_, term) => (frequencies, lengths) => (term.weight * sum(frequencies)) / (1 + sum(lengths)),
    lengthPart: () => (lengths) => 1 / (100 + sum(lengths)),
  },
];

export const scorers = [
  {
    name: 'Early',
    score: (_, query, collection) => (document) =>
      sum([
        Number(query.id) + query.text.length + ofCollection(collection),
        sum(query.terms.map((term) => document.tokens.indexOf(term.text) / term.documents)),
        document.docno.length + ofPassage(document) + ofPassage(document.fields.get('title')),
      ]),
  },
];

export const rewriters = [
  {
    name: 'Synonyms',
    parameters: { weight: { default: 0.5, above: 0, below: 1 } },
    rewrite({ weight }, { text, terms }, { analyse, term, collection }) {
      const [added] = analyse('Rivers');
      const { documents, frequency } = term(added);
      return new Map([[added, weight + (documents + frequency + text.length) / collection.documents], ...terms]);
    },
  },
];

export const expansions = [
  {
    name: 'Frequent',
    weigh(_, { weights }, feedback, collection) {
      const expanded = new Map(weights);
      for (const { score, length, terms, frequencies } of feedback) {
        terms.forEach(({ text, documents, frequency }, i) => {
          const gain = (score * frequencies[i] * documents) / (length * frequency) + 1 / collection.documents;
          if (frequencies[i] > 1) expanded.set(text, (expanded.get(text) ?? 0) + gain);
        });
      }
      return expanded;
    },
  },
];

export const termFilters = [
  {
    name: 'Prefix',
    parameters: { letters: { default: 5, min: 1, integer: true } },
    prepare:
      ({ letters }) =>
      (term) => {
        if (term.length < 3) return null;
        return term.length > 8 ? [term, term.slice(0, letters)] : term.slice(0, letters);
      },
  },
];

export const formats = [
  {
    name: 'pipes',
    recognises: (head) => /^\w+\|.*\|/.test(head),
    parse(record) {
      const [docno, title, text] = record.split('|');
      return title ? { docno, title, text } : null;
    },
  },
];

export const features = [
  {
    name: 'Density',
    compute:
      (_, query, collection) =>
      ({ docno, length, fieldLengths, frequencies, text }) =>
        sum([Number(query.id), sum(query.terms.map(ofTerm)), ofCollection(collection)]) +
        sum([docno.length, length, sum(fieldLengths), sum(frequencies), text.length]),
  },
];

export const measures = [
  {
    name: 'FirstRank',
    cutoff: 'rank',
    lowerIsBetter: true,
    aggregation: 'geometric',
    prepare:
      (_, { k }) =>
      ({ count, ranks }) =>
        count > 0 ? ranks[0] : k + 1,
  },
  {
    name: 'Graded',
    graded: true,
    aggregation: 'sum',
    lowestGrade: () => 0,
    prepare:
      (_, { gains, topic }) =>
      ({ retrieved, count, grades }) =>
        sum([
          gains.size,
          sum(topic.map((each) => each.grade * each.count)),
          retrieved,
          sum(Array.from(grades).slice(0, count)),
        ]),
  },
];
