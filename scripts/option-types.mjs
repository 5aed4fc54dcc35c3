// Prints the library's option types from their declarations, with each option's help as its comment. The result takes
// the place of the types of src/library/option-sets.ts, which derive from modules that the package does not describe.

/** The same mapping as `GivenValues` in src/notation/options.ts. */
const TYPES = {
  switch: 'boolean',
  text: 'string',
  path: 'string',
  names: 'readonly string[]',
  integer: 'number',
  number: 'number',
  size: 'number | string',
};

export function printOptionTypes({ optionSets, stageKeys }) {
  return `interface OptionSets {\n${printSets(optionSets, true)}}
interface StageKeys {\n${printSets(stageKeys, false)}}
export type OptionsOf<Name extends keyof OptionSets> = OptionSets[Name];
export type KeysOf<Name extends keyof StageKeys> = StageKeys[Name];
export {};
`;
}

/** A stage's defaults are not shown, because they come from its pipeline. Structured keys are typed by hand. */
function printSets(sets, showsDefaults) {
  const printed = Object.entries(sets).map(([name, options]) => {
    const plain = Object.entries(options).filter(([, { type }]) => type in TYPES);
    return `  ${name}: {\n${plain.map(([key, option]) => printOption(key, option, showsDefaults)).join('')}  };\n`;
  });
  return printed.join('');
}

function printOption(key, { type, about, choices, repeat, required, default: usual }, showsDefault) {
  const single = choices?.map((choice) => JSON.stringify(choice)).join(' | ') ?? TYPES[type];
  const comment = showsDefault && usual !== undefined ? `${about} (default: ${usual})` : about;
  const values = repeat ? `${single} | ReadonlyArray<${single}>` : single;
  return `    /** ${comment} */\n    ${key}${required ? '' : '?'}: ${values};\n`;
}
