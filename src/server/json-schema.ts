// Describes parameters in JSON Schema, for OpenAPI and for MCP.
import type { OptionDeclaration, OptionSet } from '../notation/options.ts';

const TYPES: Partial<Record<OptionDeclaration['type'], string>> = {
  switch: 'boolean',
  integer: 'integer',
  number: 'number',
};

export function parameterSchema(declaration: OptionDeclaration): object {
  const { type, about: description, choices, min, max, repeat } = declaration;
  const single = { type: TYPES[type] ?? 'string', enum: choices, minimum: min, maximum: max };
  return repeat
    ? { type: 'array', items: single, description }
    : { ...single, default: declaration.default, description };
}

/** `others` are required properties that are described already. */
export function objectSchema(parameters: OptionSet, others: Record<string, object> = {}): object {
  const entries = Object.entries(parameters);
  return {
    type: 'object',
    properties: { ...others, ...Object.fromEntries(entries.map(([key, each]) => [key, parameterSchema(each)])) },
    required: [...Object.keys(others), ...entries.filter(([, { required }]) => required).map(([key]) => key)],
    additionalProperties: false,
  };
}
