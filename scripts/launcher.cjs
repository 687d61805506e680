#!/usr/bin/env node
// The `irstep` command. There are two bundles of source/cli.tsx: the whole, and one without the stepper, which loads
// in a fraction of the time.
const { fstatSync } = require('node:fs');
// The first arguments that rule out the stepper. The build takes them from the table of commands.
const printing = require('./printing.json');

if (printing.includes(process.argv[2]) || !fstatSync(1).isCharacterDevice()) require('./print.cjs');
else import('./whole.js');
