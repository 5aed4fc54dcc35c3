// The package's exports.
export const library = (workspace) =>
  workspace.program(`import * as whippet from 'whippet-ir';
    console.log(JSON.stringify(Object.fromEntries(Object.entries(whippet).map(([name, value]) => [name, typeof value]))));`);
