// Reads ranking settings with lists, grids and intervals in them as spaces to search, one for each model.

import { InputError } from '../base/errors.ts';
import { sameName } from '../base/names.ts';
import { quoted } from '../base/phrases.ts';
import { findMeasure } from '../evaluation/measures.ts';
import { parseTrecName } from '../evaluation/trec-names.ts';
import { declareModel, models } from '../models/list.ts';
import type { Axis, Point } from '../notation/axes.ts';
import { applyOverrides, type DeclaredCall } from '../notation/overrides.ts';
import { notationAt, readSpaces, type Space } from '../notation/space.ts';
import { refuseDense } from '../search/dense/settings.ts';
import { expansions } from '../search/expansion/list.ts';
import { separateStages } from '../search/joined-stages.ts';
import { stageUnderPreset, underPreset } from '../search/preset.ts';
import { proximities } from '../search/proximity/list.ts';
import { rewriters } from '../search/query/rewriters.ts';
import type { RankingSettings } from '../search/ranker.ts';
import { stageOf } from '../search/stage.ts';

/** Ranking settings with several models, in which any value may be a list, a grid or an interval. */
export interface SystemRequest extends Omit<RankingSettings, 'model'> {
  models: readonly string[];
  /** Values as `-p` takes them. Each applies to every model or stage that has that parameter. */
  parameters?: readonly string[];
}

/** One model with the stages that follow it, as a space to search. */
export interface SystemSpace {
  /** Its stages in the notation, without the parameters that are searched. */
  name: string;
  /** The axes of all its stages. If there are several stages, each key names its stage, as in `Bo1.terms`. */
  axes: readonly Axis[];
  /** Without a point, the searched parameters have their defaults. */
  at(point?: Point): RankingSettings;
}

export function readSystems(request: SystemRequest, fields: readonly string[]): SystemSpace[] {
  const {
    models: given,
    parameters = [],
    rewrite: _rewrite,
    proximity: _proximity,
    expand: _expand,
    ...common
  } = request;
  given.forEach(refuseDense);
  const searches = given.map((model) => separateStages({ ...request, model: refuseMeasure(model) }));
  const lines = searches.map(({ model, rewrite, proximity, expand }) => [
    stageUnderPreset(common.preset, 'model', models, model),
    ...rewrite.map((each) => stageOf('query rewriter', rewriters, each)),
    ...proximity.map((each) => stageOf('proximity score', proximities, each)),
    ...(expand === undefined ? [] : [stageUnderPreset(common.preset, 'expansion', expansions, expand)]),
  ]);
  return lines.map((stages, line) => {
    const { rewrite, proximity } = searches[line];
    const later = stages.slice(1);
    // A parameter that no model takes is passed on all the same, so that `applyOverrides` reports it.
    const own = parameters.filter((text) => takes(stages, text) || !lines.some((other) => takes(other, text)));
    const [model, ...calls] = applyOverrides(stages, own);
    const spaces = readSpaces([
      declareModel(underPreset(common.preset, model), fields),
      ...later.map((stage, i) => ({ ...stage, call: calls[i] })),
    ]);
    const at = (point?: Point): RankingSettings => {
      const [model, ...rest] = notations(spaces, point);
      const rewritten = rewrite.length > 0 && { rewrite: rest.splice(0, rewrite.length) };
      return { ...common, model, ...rewritten, proximity: rest.splice(0, proximity.length), expand: rest.at(0) };
    };
    const qualify = ({ declaration, axes }: Space) =>
      later.length === 0 ? axes : axes.map((axis) => ({ ...axis, key: `${declaration.name}.${axis.key}` }));
    return { name: nameOf(at()), axes: spaces.flatMap(qualify), at };
  });
}

/** In eval, -m names a measure, so it is an easy mistake to give one here. */
function refuseMeasure(model: string): string {
  const [name] = model.trim().split(/[(@]/);
  const isModel = models.some((each) => sameName(each.name, name));
  if (isModel || !(findMeasure(name) ?? parseTrecName(name))) return model;
  throw new InputError(`${quoted(model)} is a measure, and a model is needed here. Give it as --measure ${model}.`);
}

/** The stages in the notation, joined as in a run's tag. */
export function nameOf({ model, rewrite = [], proximity = [], expand }: RankingSettings): string {
  return [model, ...rewrite, ...proximity, expand].filter(Boolean).join('+');
}

/** Whether any parameter has more than one value. */
export function varies({ axes }: SystemSpace): boolean {
  return axes.some((axis) => 'range' in axis || axis.values.length > 1);
}

function notations(spaces: readonly Space[], point?: Point): string[] {
  let end = 0;
  return spaces.map((space) => {
    end += space.axes.length;
    return notationAt(space, point?.slice(end - space.axes.length, end));
  });
}

function takes(stages: readonly DeclaredCall[], override: string): boolean {
  const [head] = override.trim().split(/[\s.=]/);
  return stages.some(({ declaration, call }) => {
    const keys = Object.keys(declaration.parametersOf?.(call) ?? declaration.parameters);
    const names = [declaration.name, call.name, declaration.nestedName?.(call) ?? call.name];
    return [...keys, ...names].some((own) => sameName(own, head));
  });
}
