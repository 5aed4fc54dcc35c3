// Applies parameters that were given apart, as `-p b=0.4`, to the model or stage that takes them.
import { InputError } from '../base/errors.ts';
import { didYouMean, sameName } from '../base/names.ts';
import { listed, quoted } from '../base/phrases.ts';
import { type Call, parseValue, type Value, withArgument } from './call.ts';
import type { Declaration } from './parameters.ts';

/** A model or a later stage of a search, as it was written and as it is declared. */
export interface DeclaredCall {
  call: Call;
  declaration: Declaration;
}

/**
 * Applies `-p key=value` to the stages' calls. A key may be qualified by its stage, as in `Bo1.terms`, and must be
 * where several stages have it.
 */
export function applyOverrides(stages: readonly DeclaredCall[], overrides: readonly string[]): Call[] {
  const calls = stages.map(({ call }) => call);
  for (const text of overrides) {
    const [, typed, value] = /^\s*([^=\s]+)\s*=(.+)$/s.exec(text) ?? [];
    if (!typed) throw new InputError(`expected a parameter as key=value, such as b=0.4, found ${quoted(text)}`);
    const [head, ...rest] = typed.split('.');
    const qualified = rest.length > 0 ? stages.filter((stage) => isNamed(stage, head)) : [];
    const key = qualified.length > 0 ? rest.join('.') : typed;
    const takers = qualified.length > 0 ? qualified : findTakers(stages, typed, head);
    for (const stage of takers) {
      const at = stages.indexOf(stage);
      calls[at] = override(calls[at], stage.declaration, key, parseValue(value));
    }
  }
  return calls;
}

/** A value that was given by position is replaced in its place. */
function override(call: Call, declaration: Declaration, key: string, value: Value): Call {
  const keys = declaration.parametersOf ? [] : Object.keys(declaration.parameters);
  const replaced = call.arguments.filter((each) => each.key === undefined)[keys.findIndex((own) => sameName(own, key))];
  if (!replaced) return withArgument(call, key, value);
  return { ...call, arguments: call.arguments.map((each) => (each === replaced ? { value } : each)) };
}

/** Whether `name` is the stage's declared name, the alias that was typed, or the name of a model nested in it. */
function isNamed({ declaration, call }: DeclaredCall, name: string): boolean {
  const nested = declaration.nestedName ? [declaration.nestedName(call)] : [];
  return [declaration.name, call.name, ...nested].some((own) => sameName(own, name));
}

function findTakers(stages: readonly DeclaredCall[], key: string, head: string): readonly DeclaredCall[] {
  if (stages.length === 1) return stages;
  const keysOf = ({ declaration, call }: DeclaredCall) =>
    Object.keys(declaration.parametersOf?.(call) ?? declaration.parameters);
  const takers = stages.filter((stage) => keysOf(stage).some((own) => sameName(own, head)));
  const names = [...new Set((takers.length > 0 ? takers : stages).map(({ declaration }) => declaration.name))];
  if (takers.length === 0)
    throw new InputError(
      `there is no parameter ${quoted(key)} in ${listed(names, 'or')}.${key.length > 3 ? didYouMean(key, stages.flatMap(keysOf)) : ''}`,
    );
  if (names.length > 1) throw new InputError(`${listed(names)} each have ${key}. Say which, as in ${names[0]}.${key}.`);
  return takers;
}
