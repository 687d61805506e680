/** The plan for the passes of one file of a build, while the other files are held. */

import { resolve } from 'node:path';
import { type Command, toolOf } from '../../command.js';
import type { Runner } from '../../runner.js';
import { shownPath } from '../../user-files.js';
import { type Bisectable, type Bisector, type Experiments, isBisector, type SourceCheck } from '../bisector.js';
import { checkWithSanitizers } from '../sanitizers.js';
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
    private readonly runner: Runner,
  ) {
    const subject = subjectOf(compile);
    const hasSource = subject.checkSource && !/\.(?:ll|bc)$/.test(compile.name);
    this.subject = hasSource ? { ...subject, checkSource: (experiments) => this.checkSource(experiments) } : subject;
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

  private async checkSource(experiments: Experiments): Promise<SourceCheck> {
    const commandsWith = async (flags: readonly string[]): Promise<Command[]> => {
      await this.holdOthers();
      const compiles = flags.includes(NEEDS_EVERY_FILE) ? this.all : [this.compile];
      this.tree.handOver(compiles);
      this.flags = flags;
      return compiles.flatMap(({ alsoLinks, subject }) => (alsoLinks ? [] : withFlags(subject.real, flags)));
    };
    const check = await checkWithSanitizers(commandsWith, experiments, this.runner);
    this.flags = undefined;
    await this.holdOthers();
    if (check.found || this.all.length === 1) return check;
    const scope = `Only ${this.compile.name} was compiled with each flag but ${NEEDS_EVERY_FILE}, so a fault in a file that calls it may be missed.`;
    return { ...check, evidence: [...check.evidence, scope] };
  }
}
