// Reads ranking settings with lists, grids and intervals in them as spaces to search, one for each model.
import { sameName } from '../base/names.ts';
import { declareModel, models } from '../models/list.ts';
import type { Axis, Point } from '../notation/axes.ts';
import { applyOverrides, type DeclaredCall } from '../notation/overrides.ts';
import { notationAt, readSpaces, type Space } from '../notation/space.ts';
import { expansions } from '../search/expansion/list.ts';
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
  const { models: given, parameters = [], rewrite = [], proximity = [], expand, ...common } = request;
  const later = [
    ...rewrite.map((each) => stageOf('query rewriter', rewriters, each)),
    ...proximity.map((each) => stageOf('proximity score', proximities, each)),
    ...(expand === undefined ? [] : [stageUnderPreset(common.preset, 'expansion', expansions, expand)]),
  ];
  const lines = given.map((model) => [stageUnderPreset(common.preset, 'model', models, model), ...later]);
  return lines.map((stages) => {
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
