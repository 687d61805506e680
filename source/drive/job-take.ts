import { planFor, type Wanted } from '../compilers/llvm/driver/plan.js';
import { appendRecords } from '../compilers/llvm/driver/remark-records.js';
import type { Job } from './build.js';
import type { FileRange } from './log-file.js';
import type { Take } from './recording.js';
import type { Runner } from './runner.js';

function deletesLoop(log: FileRange): boolean {
  for (const line of log.linesWith(' invalidated ***')) if (/ (?:Simple)?Loop\w+Pass /.test(line)) return true;
  return false;
}

/** A run of a job that adds to a log. With `isInPlace`, the job is the user's command itself. */
export function jobTake(job: Job, wanted: Wanted, runner: Runner, isInPlace: boolean): Take {
  let isNarrow = false;
  return {
    async run(errors, signal) {
      const [{ options, scope }] = await Promise.all([planFor(job, wanted), runner.bufferLibrary.for(job.command([]))]);
      isNarrow = scope === 'unit';
      const command = job.command(options);
      if (isInPlace) return runner.run(command, { role: 'attached', buffered: true, output: 2, errors, signal });
      const output = command.remarksOnOutput ? errors : undefined;
      const failure = await runner.run(command, { role: 'scratch', buffered: true, output, errors, signal });
      // A crash report has to stay the end of the log.
      if (command.records && !failure) appendRecords(command.records, errors);
      return failure;
    },
    hasPartialLoops: (log) => isNarrow && (log.has('; Loop:') || log.has('; Preheader:') || deletesLoop(log)),
  };
}
