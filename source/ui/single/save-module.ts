/** Saving the module at the current pass to a file (`e`). */

import { writeFileSync } from 'node:fs';
import { type Extraction, isMissing } from '../../ir/module.js';
import type { Pass } from '../../ir/pass.js';
import { InputError } from '../../ir/problems.js';
import { extractModule, momentOf, passEndingAt } from '../../queries/extract.js';
import { shellQuote } from '../../text/shell-quote.js';
import { dim, type Line, span } from '../../text/span.js';
import { type Action, showMessage } from '../shared/view.js';
import type { SingleState } from './state.js';

/** Two parts of this length, a number and an extension fit well within the 255 bytes of a file name. */
const LONGEST_PART = 60;

/**
 * Makes a name from the trace safe in a path and a shell, and keeps it from looking like an option or a hidden file.
 */
const safeName = (name: string): string =>
  name
    .replace(/[^\w.]+/g, '_')
    .replace(/^\.+/, '_')
    .slice(0, LONGEST_PART);

function stemOf(name: string, pass: Pass | undefined): string {
  if (!pass) return `${safeName(name)}-start`;
  if (pass.index === null) return `${safeName(name)}-step${pass.to}`;
  return `${safeName(name)}-${pass.index}-${safeName(/\(([^()]+)\)$/.exec(pass.name)?.[1] ?? pass.name)}`;
}

/** Writes a module to a new file, and returns the message to show. */
function save(found: Extraction, stem: string): Line {
  if (isMissing(found)) return [span(found.reason, 'changed')];
  for (let copy = 1; ; copy++) {
    const path = `${stem}${copy > 1 ? `-${copy}` : ''}.${found.extension}`;
    try {
      writeFileSync(path, found.text, { flag: 'wx' });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EEXIST') continue;
      return [span(`cannot write ${path} in the working directory: ${code}`, 'changed')];
    }
    const command = [...found.command, path].map(shellQuote).join(' ');
    return [span(`saved ${path}; try: ${command}`), ...found.notes.map((note) => dim(` (${note})`))];
  }
}

/** Saves the module at the current pass. If that needs a compile, it runs in the background. */
export const saveModule: Action<SingleState> = (state, session) => {
  const { timeline } = state;
  const pass = passEndingAt(timeline, state);
  const [moment, stem] = [momentOf(pass), stemOf(timeline.name, pass)];
  const { trace, backgroundTask } = session;
  if (!trace.compileModule) return showMessage(state, save(extractModule(timeline, moment), stem));
  const found = extractModule(timeline, moment);
  const isInLog = !isMissing(found);
  if (backgroundTask.isRunning) return showMessage(state, 'still compiling the last module that was asked for');
  const withRelease = async (module: Extraction): Promise<Extraction> => {
    if (isMissing(module) || !trace.programFor) return module;
    const [tool, ...args] = module.command;
    return { ...module, command: [await trace.programFor(tool, timeline), ...args] };
  };
  const orFound = (compiled: Extraction): Extraction => (isMissing(compiled) && isInLog ? found : compiled);
  const compiles = !isInLog || trace.mayHaveAddedTo?.(found.text) === true;
  backgroundTask.start(
    (compiles ? trace.compileModule(timeline, moment).then(orFound) : Promise.resolve(found)).then(withRelease).then(
      (compiled) => save(compiled, stem),
      (error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        return [span(error.message, 'changed')];
      },
    ),
  );
  return showMessage(state, compiles ? 'compiling again for the module; keys work meanwhile' : 'saving the module');
};
