import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import manifest from '../package.json' with { type: 'json' };
import { main } from './cli/main.js';
import { writeAll } from './commands/output.js';

main(process.argv.slice(2), {
  version: manifest.version,
  env: process.env,
  // `fstat` rules out a pipe or a file; `isatty` tells a terminal from other devices, such as /dev/null.
  isTerminal: (descriptor) => fstatSync(descriptor).isCharacterDevice() && isatty(descriptor),
  write: writeAll,
  // Imported on demand: Ink takes longer to load than a printing command takes to run.
  async step(request) {
    // By default V8 lets the heap grow to four times the live data, which wastes a gigabyte in a long session.
    // Growing by 30% trades that for more frequent collections.
    (await import('node:v8')).setFlagsFromString('--heap-growing-percent=30');
    return (await import('./ui/stepper.js')).runStepper(request);
  },
}).then((status) => process.exit(status));
