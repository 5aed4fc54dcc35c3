// The ways in which a later build may differ from a release. This is the only file to edit for such a change.

/**
 * A learner's defaults may improve, provided that a setting still gives the released behaviour exactly. For each
 * release, this table names that setting. The checks add it wherever they train the learner, as soon as the build's
 * learner has the parameter, and remove it again from the names that the build prints, such as a run's tag.
 */
const RELEASED_SETTINGS = {
  '0.1.0': {
    LambdaMART: { start: 'none' },
    MART: { start: 'none' },
    RandomForest: { start: 'none' },
    CoordinateAscent: { start: 'none' },
  },
};

/**
 * The relative error that a check allows in a number. Platforms differ in the last bit of exp and log, and ListNet
 * carries such a difference through many rounds of training.
 */
export const toleranceOf = (check) => (check === 'listnet' ? 1e-7 : 1e-12);

export const releasedSetting = (version, learner) => RELEASED_SETTINGS[version]?.[learner] ?? {};

const learnersByBuild = new Map();

/** The notation for a learner that behaves as it did in the release. `setting` is such as "leaves=7,trees=20". */
export function releasedLearner(workspace, name, setting = '') {
  if (!learnersByBuild.has(workspace.build)) learnersByBuild.set(workspace.build, workspace.json('list learners'));
  const { parameters } = learnersByBuild.get(workspace.build).find((learner) => learner.name === name);
  const added = Object.entries(releasedSetting(workspace.version, name))
    .filter(([key]) => parameters.some((parameter) => parameter.name === key) && !setting.includes(`${key}=`))
    .map(([key, value]) => `${key}=${value}`);
  const all = [setting, ...added].filter(Boolean).join(',');
  return all ? `${name}(${all})` : name;
}

/** Removes what `releasedLearner` adds from every learner's name in a text. */
export function withoutAddedSettings(version, text) {
  return text.replace(/\b(\w+)\(([^()]*)\)/g, (whole, name, setting) => {
    const added = Object.entries(releasedSetting(version, name)).map(([key, value]) => `${key}=${value}`);
    if (added.length === 0) return whole;
    const kept = setting.split(',').filter((part) => !added.includes(part));
    return kept.length > 0 ? `${name}(${kept.join(',')})` : name;
  });
}
