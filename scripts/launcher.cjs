#!/usr/bin/env node
// The `irstep` command. There are two bundles of source/cli.tsx: the whole, and one without the stepper, which loads
// in a fraction of the time.
const { fstatSync } = require('node:fs');

const PRINTING = ['list', 'passes', 'show', 'diff', 'cfg', 'find', 'history', 'check', '--help', '--version'];

if (PRINTING.includes(process.argv[2]) || !fstatSync(1).isCharacterDevice()) require('./print.cjs');
else import('./whole.js');
