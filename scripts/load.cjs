// Loads the files that the build bundles, through V8's code cache where there is one.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { compile } = require('./code-cache.cjs');

const loaded = new Map();

function load(name) {
  if (!name.endsWith('.body.js')) return require(name);
  if (!loaded.has(name)) {
    const file = join(__dirname, name);
    const own = { exports: {} };
    compile(file, readFileSync(file)).runInThisContext()(own, load, importModule, pathToFileURL(file).href);
    loaded.set(name, own.exports);
  }
  return loaded.get(name);
}

async function importModule(name) {
  return /^node:|^\.\/.*\.(body\.js|cjs)$/.test(name) ? load(name) : import(name);
}

exports.load = load;
