/** The plan for the passes of one file of a build, while the other files are held. */

import { resolve } from 'node:path';
import { type Command, toolOf } from '../../command.js';
import { shownPath } from '../../user-files.js';
import { type Bisectable, type Bisector, type Experiments, isBisector, type SourceCheck } from '../bisector.js';
import type { Ending } from '../search.js';
import { type Compile, withFlags } from './compiles.js';
import type { BuildTree } from './tree.js';

/** It takes whatever a file that was compiled without it has written for uninitialized. */
const NEEDS_EVERY_FILE = '-fsanitize=memory';

/** A compile's plan, with each source named from the user's directory and not from the compiler's. */
export function subjectOf({ subject }: Compile): Bisectable {
  const { cwd = '.' } = toolOf(subject.real);
  const renamed = (job: Bisector): Bisector => {
    const label = shownPath(resolve(cwd, job.label));
    const copy: Bisector = Object.create(job);
    const logUpTo: Bisector['logUpTo'] = async (...args) => ({ ...(await job.logUpTo.apply(copy, args)), label });
    return Object.assign(copy, { label, logUpTo });
  };
  return { ...subject, steps: subject.steps.map((step) => (isBisector(step) ? renamed(step) : step)) };
}

export class GuiltyFile {
  readonly subject: Bisectable;
  /** Those that the links of the present trial need. */
  private flags: readonly string[] | undefined;

  /** `unoptimized` are those of `all` that have no optional pass during its trials. */
  constructor(
    private readonly compile: Compile,
    private readonly all: readonly Compile[],
    private readonly unoptimized: readonly Compile[],
    private readonly tree: BuildTree,
  ) {
    const subject = subjectOf(compile);
    this.subject = { ...subject, checkSource: subject.checkSource && ((experiments) => this.checkSource(experiments)) };
  }

  /** To be called before the first trial. A command that also links needs the other objects in place by then. */
  async holdOthers(): Promise<void> {
    this.tree.hold(this.unoptimized);
    if (this.compile.alsoLinks) await this.tree.relink();
    this.tree.handOver([this.compile]);
  }

  relink(): Promise<Ending> {
    return this.tree.relink(this.flags);
  }

  /** The compiler's own check chooses the flags. Each of its trials is widened from the one compile to the build. */
  private async checkSource(experiments: Experiments): Promise<SourceCheck> {
    const { subject, name } = this.compile;
    let isWidened = false;
    const trialOfAll: Experiments['trialOfAll'] = async (commands, ...rest) => {
      const flags = flagsAdded(subject.real, commands[0]);
      await this.holdOthers();
      const compiles = flags.includes(NEEDS_EVERY_FILE) ? this.all : [this.compile];
      this.tree.handOver(compiles);
      [this.flags, isWidened] = [flags, true];
      const unlinked = compiles.filter(({ alsoLinks }) => !alsoLinks);
      return experiments.trialOfAll(
        unlinked.map((each) => withFlags(each.subject.real, flags)),
        ...rest,
      );
    };
    const check = (await subject.checkSource?.({ ...experiments, trialOfAll })) as SourceCheck;
    this.flags = undefined;
    await this.holdOthers();
    if (check.found || !isWidened || this.all.length === 1) return check;
    const scope = `Only ${name} was compiled with those flags (but for ${NEEDS_EVERY_FILE}), so undefined behaviour in another file may be missed.`;
    return { ...check, evidence: [...check.evidence, scope] };
  }
}

function flagsAdded(plain: Command, changed: Command): string[] {
  const own = [...withFlags(plain, []).args];
  return changed.args.filter((arg) => arg !== own[0] || !own.shift());
}
