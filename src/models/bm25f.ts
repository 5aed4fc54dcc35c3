// BM25F, which combines the frequencies of all fields before it saturates them.
import { b, k1, normalisationB } from './formulas.ts';
import { idf, k3, negativeIdfCaution, okapiIdf, okapiWeight } from './okapi.ts';
import { defineFieldModel, pooledFrequency, w } from './per-field.ts';

export const bm25f = defineFieldModel({
  name: 'BM25F',
  about: 'BM25 on the weighted sum of frequencies that are normalised field by field',
  source: 'Zaragoza et al., TREC 2004',
  perField: { w, b: { ...b, default: 1 } },
  parameters: { k1, k3, idf },
  monotone: (setting, term, collection) => okapiIdf(setting, term, collection) >= 0,
  caution: negativeIdfCaution,
  saturation: ({ k1, b, w }) => ({ k1, b, w }),
  weighFields(setting, term, collection) {
    const { k1 } = setting;
    const factor = okapiWeight(setting, term, collection) * (k1 + 1);
    const pooled = pooledFrequency(normalisationB, setting.w, setting.b, collection);
    return (frequencies, lengths) => {
      const tf = pooled(frequencies, lengths);
      return tf > 0 ? (factor * tf) / (k1 + tf) : 0;
    };
  },
});
