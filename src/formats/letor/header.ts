// Parses the comment lines that describe a feature file's columns.
import { InputError, type Place } from '../../base/errors.ts';
import { listed, quoted } from '../../base/phrases.ts';
import { type FeatureNormalisation, NORMALISATIONS } from './dataset.ts';

export const MAX_FEATURE = 65_535;

/** Reads `# 1:name` and `# normalisation: minmax`, and ignores other comments. */
export class LetorHeader {
  readonly names = new Map<number, { name: string; line?: number }>();
  normalisation: FeatureNormalisation | undefined;

  /**
   * `afterRows` is true for a comment below the first row. That happens in concatenated files, whose headers must
   * agree.
   */
  read(comment: string, place: Place, afterRows: boolean): void {
    const [, method] = /^#\s*normali[sz]ation\s*[:=]\s*(\S+)$/i.exec(comment) ?? [];
    if (method) this.setNormalisation(method, place, afterRows);
    const [, digits, name] = /^#\s*(\d+)\s*:\s*(\S.*)$/.exec(comment) ?? [];
    if (!name) return;
    const number = Number(digits);
    if (number > MAX_FEATURE) throw tooManyFeatures(digits, place);
    const earlier = this.names.get(number);
    if (earlier && earlier.name !== name) {
      const cause = `feature ${number} is named ${quoted(name)} here and ${quoted(earlier.name)} on line ${earlier.line}`;
      throw new InputError(`${cause}. Rows with different features cannot share a file.`, place);
    }
    if (!earlier) this.names.set(number, { name, line: place.line });
  }

  private setNormalisation(text: string, place: Place, afterRows: boolean): void {
    const method = NORMALISATIONS.find((each) => each === text.toLowerCase());
    if (!method) {
      throw new InputError(`expected the normalisation ${listed(NORMALISATIONS, 'or')}, found ${quoted(text)}`, place);
    }
    const earlier = this.normalisation ?? (afterRows ? 'none' : method);
    if (earlier !== method) throw new InputError(`the normalisation is ${method} here and ${earlier} above`, place);
    this.normalisation = method;
  }
}

export function tooManyFeatures(number: string | number, place: Place): InputError {
  return new InputError(`feature ${number} is past the limit of ${MAX_FEATURE}. Number the features from 1.`, place);
}
