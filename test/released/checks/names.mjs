// The names of models, measures, features, learners and formats, with their aliases, parameters and defaults.
import { releasedSetting } from '../allowed-changes.mjs';
import { mapValues, setOf, typesOnly } from '../compare.mjs';

const KINDS = ['models', 'expansions', 'proximity', 'fusion', 'features', 'measures', 'learners', 'formats'];
const PROSE = ['about', 'source', 'range', 'usage'];

const byName = (list, change) => Object.fromEntries(list.map(({ name, ...rest }) => [name, change(rest, name)]));

export function listed(workspace, kind, flags = '') {
  return byName(typesOnly(PROSE, workspace.json(`list ${kind} ${flags}`)), (entry, name) => {
    const released = releasedSetting(workspace.version, name);
    const parameters = byName(entry.parameters, (each, key) => ({ ...each, default: released[key] ?? each.default }));
    return { ...entry, aliases: setOf(entry.aliases), parameters };
  });
}

export const names = (workspace) => mapValues(setOf(KINDS), (_, kind) => listed(workspace, kind));
