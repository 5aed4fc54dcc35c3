// Reads a call that has values to search as a space of settings, with one axis for each searched parameter.
import { type Axis, type AxisValue, isSearched, type Point, readAxis } from './axes.ts';
import type { Call } from './call.ts';
import {
  checkValue,
  type Declaration,
  formatSetting,
  isNumberParameter,
  namedArguments,
  type Setting,
} from './parameters.ts';

/** The settings of one declaration that a call such as `BM25(k1=[1,2],b=0:1,k3=0)` asks to search. */
export interface Space {
  declaration: Declaration;
  /** The single values that were given, and defaults for the rest, searched or not. */
  base: Setting;
  axes: readonly Axis[];
  /** Parameters that the notation names even when they have their default values. */
  shown?: readonly string[];
}

/**
 * The spaces of stages that are searched together. When no stage has a list, grid or interval, each stage is searched
 * over its declared ranges, unless it gives a value to a parameter that has one.
 */
export function readSpaces(stages: readonly { declaration: Declaration; call: Call }[]): Space[] {
  const spaces = stages.map(({ declaration, call }) => givenSpace(declaration, call));
  if (spaces.some(({ axes }) => axes.length > 0)) return spaces;
  return spaces.map((space, i) => {
    const given = namedArguments(space.declaration, stages[i].call);
    const axes = declaredAxes(space.declaration);
    return axes.some(({ key }) => given.has(key)) ? space : { ...space, axes };
  });
}

export function readSpace(declaration: Declaration, call: Call): Space {
  return readSpaces([{ declaration, call }])[0];
}

/** Without a point, the searched parameters have their defaults. */
function settingAt({ base, axes }: Space, point?: Point): Setting {
  const setting = { ...base };
  if (point) for (let i = 0; i < axes.length; i++) setting[axes[i].key] = point[i];
  return setting;
}

/** Formats the setting at a point. Every searched parameter is named, even if it has its default value. */
export function notationAt(space: Space, point?: Point): string {
  const searched = point ? space.axes.map(({ key }) => key) : [];
  return formatSetting(space.declaration, settingAt(space, point), [...searched, ...(space.shown ?? [])]);
}

function givenSpace(declaration: Declaration, call: Call): Space {
  const given = namedArguments(declaration, call);
  const base: Record<string, AxisValue> = {};
  const axes: Axis[] = [];
  for (const [key, parameter] of Object.entries(declaration.parameters)) {
    const value = given.get(key);
    const subject = `${declaration.name}'s ${key}`;
    base[key] = value === undefined || isSearched(value) ? parameter.default : checkValue(subject, parameter, value);
    if (value !== undefined && isSearched(value)) axes.push(readAxis(subject, key, parameter, value));
  }
  return { declaration, base, axes };
}

function declaredAxes({ parameters }: Declaration): Axis[] {
  return Object.entries(parameters).flatMap(([key, parameter]) =>
    isNumberParameter(parameter) && parameter.search ? { key, parameter, range: parameter.search, declared: true } : [],
  );
}
