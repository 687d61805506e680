import { planFor, type Wanted } from '../compilers/llvm/driver/plan.js';
import { appendRecords } from '../compilers/llvm/driver/remark-records.js';
import type { Job } from './build.js';
import type { Stretch } from './log-file.js';
import type { Processes } from './processes.js';
import type { Take } from './recording.js';

function deletesLoop(log: Stretch): boolean {
  for (const line of log.linesWith(' invalidated ***')) if (/ (?:Simple)?Loop\w+Pass /.test(line)) return true;
  return false;
}

/** A run of a job that adds to a log. With `isInPlace`, the job is the user's command itself. */
export function jobTake(job: Job, wanted: Wanted, processes: Processes, isInPlace: boolean): Take {
  let isNarrow = false;
  return {
    async run(errors, signal) {
      const [{ options, scope }] = await Promise.all([
        planFor(job, wanted),
        processes.bufferLibrary.for(job.command([])),
      ]);
      isNarrow = scope === 'unit';
      const command = job.command(options);
      if (isInPlace) return processes.run(command, { role: 'attached', isLog: true, output: 2, errors, signal });
      const output = command.remarksOnOutput ? errors : undefined;
      const failure = await processes.run(command, { role: 'logged', isLog: true, output, errors, signal });
      // A crash report has to stay the end of the log.
      if (command.records && !failure) appendRecords(command.records, errors);
      return failure;
    },
    hasPartialLoops: (log) => isNarrow && (log.has('; Loop:') || log.has('; Preheader:') || deletesLoop(log)),
  };
}
