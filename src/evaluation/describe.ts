// Describes the measures for help texts and listings.
import type { MeasureDefinition } from './measure.ts';
import { measureDefinitions } from './measures.ts';

/** A measure's notation with every default: `P(rel=1)@k`. Square brackets mark a cut-off that may be left off. */
export function measureSignature({ name, parameters, cutoff, graded }: MeasureDefinition): string {
  const keys = Object.entries(parameters).map(([key, parameter]) => `${key}=${parameter.default}`);
  if (graded) keys.push('gains={}');
  return (
    name + (keys.length > 0 ? `(${keys.join(',')})` : '') + (cutoff ? (cutoff === 'optional' ? '[@k]' : '@k') : '')
  );
}

/** Every measure with its names, definition and source, for a terminal. */
export function describeMeasures(): string {
  return measureDefinitions
    .map((definition) => {
      const { about, source, aliases = [], trecEval } = definition;
      const others = [...aliases, ...trecEval.map(({ name }) => name)].filter((name) => name !== definition.name);
      const text = `${about}${source ? ` (${source})` : ''}`.replace(/(.{1,94})(?: |$)/g, '      $1\n');
      return `  ${measureSignature(definition)}${others.length > 0 ? `, also ${others.join(', ')}` : ''}\n${text}`;
    })
    .join('');
}
