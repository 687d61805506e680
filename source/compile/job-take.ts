import type { Job } from './build.js';
import type { Attempt } from './llvm-plan.js';
import type { Processes } from './processes.js';
import type { Take } from './recording.js';
import { appendRecords } from './remark-records.js';

/** A run of a job that adds to a log. With `isInPlace`, the job is the user's command itself. */
export function jobTake(
  job: Job,
  plan: () => Attempt | Promise<Attempt>,
  processes: Processes,
  isInPlace: boolean,
): Take {
  let attempt: Attempt;
  return {
    async run(errors, signal) {
      attempt = await plan();
      const command = job.command(attempt.options);
      if (isInPlace) return processes.run(command, { role: 'attached', isLog: true, output: 2, errors, signal });
      const output = command.remarksOnOutput ? errors : undefined;
      const failure = await processes.run(command, { role: 'logged', isLog: true, output, errors, signal });
      // A crash report has to stay the end of the log.
      if (command.records && !failure) appendRecords(command.records, errors);
      return failure;
    },
    review(log) {
      const { next, hasPartialLoops } = attempt.review(log);
      return { hasPartialLoops, retake: next && jobTake(job, () => next, processes, isInPlace) };
    },
  };
}
