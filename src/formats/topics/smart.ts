// Reads topics in the SMART format.
import { addPart, type TopicFormat, type TopicRecord } from './format.ts';

const SECTIONS = new Map(Object.entries({ W: 'query', T: 'heading', A: 'author', B: 'source', N: 'note' }));

/** `.I 001` and then `.W`, as in Cranfield, CACM and CISI. The ids are numbers, so they lose their leading zeros. */
export const smartTopics: TopicFormat = {
  recognises: (text) => /^\s*\.I[ \t]/.test(text),
  read(text) {
    const topics: TopicRecord[] = [];
    let section = '';
    for (const [index, line] of text.split('\n').entries()) {
      const [, letter, rest = ''] = /^ *\.([A-Z])(?:\s+(.*))?$/.exec(line.trimEnd()) ?? [];
      if (letter === 'I') topics.push({ id: rest.replace(/^0+(?=\d+$)/, ''), line: index + 1, parts: new Map() });
      if (letter) section = letter === 'I' ? 'query' : (SECTIONS.get(letter) ?? letter);
      const parts = topics.at(-1)?.parts;
      if (parts && letter !== 'I') addPart(parts, section, letter ? rest : line);
    }
    return topics;
  },
};
