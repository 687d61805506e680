/** How to ask `opt` for one pass. A log calls it by its class, `EarlyCSEPass`; `opt` wants `function(early-cse<memssa>)`. */

import { OVERVIEWS } from '../../compilers/llvm/driver/opt-llc.js';
import type { Job } from '../build.js';
import type { Runner } from '../runner.js';
import { newFile } from '../scratch.js';

const STANDARD = ['default<O2>', 'default<O3>', 'default<O1>', 'default<Os>', 'default<Oz>', 'lto<O3>', 'thinlto<O3>'];
const PRINT_PIPELINE = '-print-pipeline-passes';
/** What only repeats or selects the passes inside it. */
const WRAPPER = /^(?:devirt|repeat|coro-cond)\b/;
/** Some passes are printed by their class, which `opt` cannot read back. */
const CAN_BE_ASKED = /^(?!require|invalidate|verify|print)[a-z][\w-]*(?:<.*>)?$/;
const SEPARATOR = { name: 'no-op-module', line: 'Running pass: NoOpModulePass' };
/** A loop that no pass can delete, so that every kind of pass has something to run on. */
const PROBE = `declare i1 @more()
define void @f() {
entry:
  br label %loop
loop:
  %again = call i1 @more()
  br i1 %again, label %loop, label %done
done:
  ret void
}
`;

/** Each pass of a printed pipeline by itself, inside the adaptors that it had. */
function passesOf(pipeline: string): string[] {
  const open: string[] = [];
  const forms: string[] = [];
  for (const [, word, mark] of pipeline.trim().matchAll(/((?:<[^>]*>|[^(),])*)([(),]|$)/g)) {
    if (mark === '(') open.push(word.replace(/<.*/, ''));
    else if (CAN_BE_ASKED.test(word)) {
      const adaptors = open.filter((adaptor) => !WRAPPER.test(adaptor));
      // A function pass needs no walk over the call graph around it.
      const needed = adaptors.slice(Math.max(0, adaptors.lastIndexOf('function')));
      const alone = needed.reduceRight((inner, adaptor) => `${adaptor}(${inner})`, word);
      forms.push(alone);
    }
    if (mark === ')') open.pop();
  }
  return forms;
}

/** The forms of a pass that the job's own pipeline has, if it is `opt`'s, and then those of the standard ones. */
export async function formsOf(className: string, opt: string, job: Job, runner: Runner): Promise<string[]> {
  const probe = newFile(runner, 'probe.ll', PROBE);
  const run = (...args: string[]): Promise<string> =>
    runner.outputOf({ program: opt, args: [...args, '-disable-output', probe] });
  const own = OVERVIEWS.opt.test(await job.help()) ? await runner.outputOf(job.command([PRINT_PIPELINE])) : '';
  const standard = await run(`-passes=${STANDARD.join(',')}`, PRINT_PIPELINE);
  const all = [own, standard].flatMap((printed) => passesOf(printed.split('\n')[0]));
  const forms = [...new Set(all)];
  // One run tells the class of each, unless one of them ends it. The rest are then run again.
  const found: string[] = [];
  for (let rest = forms; rest.length > 0; ) {
    const passes = rest.flatMap((form) => [SEPARATOR.name, form]);
    const said = await run(`-passes=${passes.join(',')}`, '-debug-pass-manager');
    const parts = said.split(SEPARATOR.line).slice(1);
    const classOf = (part: string): string | undefined =>
      [...part.matchAll(/Running pass: (.*?) on /g)]
        .map(([, name]) => name)
        .findLast((name) => name !== 'VerifierPass');
    found.push(...rest.filter((_, at) => classOf(parts[at] ?? '') === className));
    rest = parts.length > 0 ? rest.slice(parts.length) : [];
  }
  return found;
}
