// Parses numbers and class names as Terrier's properties and feature lists write them.
import { checkValue, type NumberParameter } from '../../notation/parameters.ts';

/** Java allows a type suffix after a number, as in 0.4d. */
export function javaNumber(subject: string, text: string, limits: Partial<NumberParameter> = {}): number {
  return Number(checkValue(subject, { default: 0, about: subject, ...limits }, text.replace(/(?<=[\d.])[df]$/i, '')));
}

export function withoutPackage(text: string): string {
  return text.replace(/\b(?:org\.terrier|uk\.ac\.gla\.terrier)\.(?:[a-z]\w*\.)*/g, '');
}
