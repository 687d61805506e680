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
  step: async (request) => (await import('./ui/stepper.js')).runStepper(request),
}).then((status) => process.exit(status));
