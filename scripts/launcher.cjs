#!/usr/bin/env node
// The `irstep` command. There are two bundles of source/cli.tsx: the whole, and one without the stepper, which is
// CommonJS so that it can start from V8's code cache. That halves the time that a printing command takes.
const { fstatSync, readFileSync, writeFileSync } = require('node:fs');
const { Script } = require('node:vm');

const PRINTING = ['list', 'passes', 'show', 'diff', 'cfg', 'find', 'history', 'check', '--help', '--version'];

/** Node's own modules, loaded when first used. */
function lazily(name) {
  // The bundle copies the keys of a module that it imports whole, and reads single names only when it needs them.
  const ownKeys = () => Object.keys(require(name));
  const getOwnPropertyDescriptor = () => ({ enumerable: true, configurable: true });
  const get = (_, key) => require(name)[key];
  return name === 'node:process' ? process : new Proxy({}, { get, ownKeys, getOwnPropertyDescriptor });
}

function cached(path) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

if (PRINTING.includes(process.argv[2]) || !fstatSync(1).isCharacterDevice()) {
  const [filename, cache] = [`${__dirname}/print.cjs`, `${__dirname}/print.cache`];
  // V8 ignores a cache that another version of it made.
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: cached(cache) });
  if (process.env.IRSTEP_WRITE_CODE_CACHE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
  script.runInThisContext()(lazily);
} else {
  import('./whole.js');
}
