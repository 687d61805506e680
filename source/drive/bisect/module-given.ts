/** The module that a pass over it was given, where the pass never ended and so is in no function's history. */

import { withoutGiven } from '../../compilers/llvm/driver/flags.js';
import { printedModule } from '../../compilers/llvm/extract/module-text.js';
import { announcedBy, BISECT_MARK, parseBisectLine } from '../../compilers/llvm/log/bisect-line.js';
import { type Extraction, isMissing } from '../../ir/extract.js';
import type { LogFile } from '../log-file.js';
import { Recording } from '../recording.js';
import type { Runner } from '../runner.js';
import { limitedJob, recorded } from './log.js';
import type { Place } from './trials.js';

/** The dump of the module beside the pass's `BISECT:` line: the optimizer prints it after that, the code generator before. */
function dumpBeside(log: LogFile, { limit, passes }: Place): string | undefined {
  const isCodegen = announcedBy(passes[limit - 1])?.codegen === true;
  let dump: string[] | undefined;
  let hasBegun = false;
  for (const line of log.from(0).lines()) {
    const isOwn = line.includes(BISECT_MARK) && parseBisectLine(line)?.number === limit;
    const isBanner = /^(?:[;#] )?\*\*\* /.test(line);
    if (isOwn ? isCodegen : hasBegun && dump && isBanner) return dump?.join('\n');
    hasBegun ||= isOwn;
    if (isOwn || isBanner) dump = undefined;
    else if (line.startsWith('; ModuleID = ')) dump = [line];
    else dump?.push(line);
  }
  return hasBegun ? dump?.join('\n') : undefined;
}

/** `patience` is as for the log of a compile that hangs. */
export async function moduleGiven(place: Place, runner: Runner, patience: number | undefined): Promise<Extraction> {
  const job = limitedJob(place);
  const plain = job.command(withoutGiven(['-print-before-all'], job.given));
  const command = { ...plain, env: { LLVM_DISABLE_SYMBOLIZATION: '1', ...plain.env } };
  const { log } = await recorded(
    new Recording([
      { run: (errors, signal) => runner.run(command, { role: 'scratch', buffered: true, errors, signal }) },
    ]),
    patience,
  );
  try {
    const dump = dumpBeside(log, place);
    if (dump === undefined) return { reason: 'a second compile printed no module before the pass' };
    const module = printedModule(dump);
    if (isMissing(module)) return { reason: `the dump before the pass ${module.reason}` };
    return { ...module, extension: 'll', command: ['opt', '-S'], notes: [] };
  } finally {
    log.close();
  }
}
