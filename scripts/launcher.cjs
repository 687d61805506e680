#!/usr/bin/env node
// The `irstep` command. There are two bundles of source/cli.tsx: the whole, and one without the stepper, which loads
// in a fraction of the time.
const { fstatSync, mkdirSync } = require('node:fs');
// The first arguments that rule out the stepper. The build takes them from the table of commands.
const printing = require('./printing.json');

// Node 22 and later can keep the compiled bundles. They go in irstep's cache, as `cacheDirectory` of
// source/drive/user-files.ts names it: by default, Node would leave them among the temporary files.
const { enableCompileCache } = require('node:module');
const { XDG_CACHE_HOME: caches = '', HOME: home } = process.env;
if (enableCompileCache && (caches.startsWith('/') || home)) {
  const cache = `${caches.startsWith('/') ? caches : `${home}/.cache`}/irstep`;
  try {
    mkdirSync(cache, { recursive: true, mode: 0o700 });
    enableCompileCache(`${cache}/node`);
  } catch {
    // It only saves time.
  }
}

if (printing.includes(process.argv[2]) || !fstatSync(1).isCharacterDevice()) require('./print.cjs');
else import('./whole.js');
