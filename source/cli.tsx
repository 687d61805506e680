import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import manifest from '../package.json' with { type: 'json' };
import { main } from './cli/main.js';
import { writeAll } from './commands/output.js';

main(process.argv.slice(2), {
  version: manifest.version,
  env: process.env,
  // Asking `fstat` first spares a pipe the loading of Node's networking.
  isTerminal: (descriptor) => fstatSync(descriptor).isCharacterDevice() && isatty(descriptor),
  write: writeAll,
  // Ink takes longer to load than a printing command takes to run.
  async step(request) {
    // Left alone, V8 lets the heap grow to four times what is live, which in a long session is a gigabyte too much.
    (await import('node:v8')).setFlagsFromString('--heap-growing-percent=30');
    return (await import('./ui/stepper.js')).runStepper(request);
  },
}).then((status) => process.exit(status));
