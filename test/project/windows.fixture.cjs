// Preloaded into whippet and its workers, to make the file system refuse what Windows refuses.
const fs = require('node:fs');
const { resolve } = require('node:path');

const { closeSync, fstatSync, fsyncSync, openSync, renameSync } = fs;
const opened = new Map();
const scanned = new Set();
const refusal = (syscall, path) =>
  Object.assign(new Error(`EPERM: operation not permitted, ${syscall}`), { code: 'EPERM', syscall, path });

fs.openSync = (path, flags = 'r', mode = undefined) => {
  if (/^\/(proc|sys)\//.test(path)) throw Object.assign(new Error('no such file'), { code: 'ENOENT' });
  const descriptor = openSync(path, flags, mode);
  opened.set(descriptor, { path: resolve(String(path)), flags });
  return descriptor;
};
fs.closeSync = (descriptor) => {
  opened.delete(descriptor);
  closeSync(descriptor);
};
fs.fsyncSync = (descriptor) => {
  if (opened.get(descriptor)?.flags === 'r' || fstatSync(descriptor).isDirectory()) throw refusal('fsync');
  fsyncSync(descriptor);
};
// An open file cannot be replaced, and a folder that holds one cannot be moved. A virus scanner holds each path that
// matches SCANNED at the first attempt, and another program holds those that match HELD for good.
fs.renameSync = (from, to) => {
  const { SCANNED = '^$', HELD = '^$' } = process.env;
  const isOpen = [...opened.values()].some(({ path }) => path === resolve(to) || path.startsWith(`${resolve(from)}/`));
  const isScanned = new RegExp(SCANNED).test(to) && !scanned.has(to);
  scanned.add(to);
  if (isOpen || isScanned || new RegExp(HELD).test(from)) throw refusal('rename', from);
  renameSync(from, to);
};
require('node:module').syncBuiltinESMExports();
