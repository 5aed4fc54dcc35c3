// Flags that mean the same in many commands.
import type { OptionDeclaration } from '../notation/options.ts';

export const jsonFlag = { type: 'switch', about: 'print the result as JSON' } as const satisfies OptionDeclaration;

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
