// The feature Dense, which is the score that `retrieve -m Dense` gives.
import type { EmbeddingsReader } from '../../index/read/embeddings.ts';
import { resolveSetting } from '../../notation/parameters.ts';
import { checkEmbeddings, DENSE } from '../../search/dense/settings.ts';
import { roundScore } from '../../search/ranking.ts';
import { defineFeature } from './feature.ts';

export const dense = defineFeature({
  ...DENSE,
  open(call, { index }) {
    resolveSetting(DENSE, call);
    const { contents } = index.view;
    checkEmbeddings(contents);
    const vectors = new Map<string, Float32Array>();
    return {
      name: DENSE.name,
      async prepare(topics) {
        const { queryVector } = await import('../../search/dense/queries.ts');
        for (const topic of topics) vectors.set(topic.id, await queryVector(contents, topic));
      },
      compute({ topic, documents }) {
        const [embeddings, query] = [index.embeddings as EmbeddingsReader, vectors.get(topic.id) as Float32Array];
        return Float64Array.from(documents, (document) => roundScore(embeddings.score(query, document)));
      },
    };
  },
});
