/** The two searches of a crate: of MIR's passes with all of LLVM's, and of LLVM's with all of MIR's. */

import type { BisectPlan, Experiments, Limit, LimitedLog } from '../../../drive/bisect/bisector.js';
import type { Command } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { LlvmBisector } from '../../llvm/driver/bisector.js';
import type { LlvmTool } from '../../llvm/driver/tool.js';
import { hasUnstable, llvmArgs } from './crate.js';
import { MirBisector } from './mir-bisector.js';
import { MIR_SWITCHES } from './mir-passes.js';
import { differenceOf, type TrialCompile } from './trial-compile.js';

const NOT_SEARCHED = `MIR's passes were not searched, as this rustc lacks -Z${MIR_SWITCHES}.`;

export interface BisectedCrate {
  readonly compile: TrialCompile;
  readonly job: LlvmTool;
  /** Its name, if it is one of the crates of a build. */
  readonly name?: string;
}

/** The crate that a mangled symbol's function is written in. Undefined where the symbol does not begin with it. */
export function crateOfSymbol(symbol: string): string | undefined {
  const [, length, rest] = /^_(?:ZN|RI?(?:N[A-Za-z])+C(?:s[\dA-Za-z]*_)?)(\d+)([A-Za-z]\w*)/.exec(symbol) ?? [];
  return rest?.slice(0, Number(length));
}

class LlvmOfCrate extends LlvmBisector {
  override readonly conflict: string | undefined;
  override readonly unskipped: string;

  constructor(
    private readonly crate: BisectedCrate,
    private readonly searchesMir: boolean,
    runner: Runner,
  ) {
    const { compile, job } = crate;
    super(job, runner, compile.crate.rustc(['-vV']), (options) => compile.with(llvmArgs(options)));
    this.conflict = compile.words.find((word) => /opt-disable=|opt[-_]bisect/.test(word));
    this.unskipped = searchesMir
      ? "Skipping MIR's optimizations does not help either. The standard library's code is as it was built."
      : NOT_SEARCHED;
  }

  /** There is one command for "every pass", so that a build sees that the crate need not be compiled again. */
  override upTo(at: Limit | undefined): Command[] {
    return super.upTo(at && at.limit > 0 && at.limit === at.passes.length ? undefined : at);
  }

  override async logUpTo(at: Limit, experiments: Experiments): Promise<LimitedLog> {
    const { name } = this.crate;
    const limited = await super.logUpTo(at, experiments);
    const owner = crateOfSymbol(limited.soleFunction ?? limited.functions[0] ?? '');
    const notes = [...(limited.notes ?? []), ...(this.searchesMir ? [] : [NOT_SEARCHED])];
    if (name && owner && owner !== name)
      notes.push(
        `The function is written in the crate ${owner}. It is generic or inline, so it is compiled in ${name}.`,
      );
    return { ...limited, notes, label: name };
  }
}

/** Each crate comes after those that it uses. */
export async function stepsFor(
  crates: readonly BisectedCrate[],
  runner: Runner,
): Promise<Pick<BisectPlan, 'earlierSteps' | 'difference'> & { steps: readonly LlvmBisector[] }> {
  const searchesMir = crates.length > 0 && (await hasUnstable(crates[0].compile.crate.rustc, MIR_SWITCHES, runner));
  const steps = crates.map((crate) => new LlvmOfCrate(crate, searchesMir, runner));
  return {
    steps,
    earlierSteps: searchesMir
      ? crates.map(({ compile, name }, at) => new MirBisector(compile, name, steps[at], runner))
      : undefined,
    difference: differenceOf(crates.map(({ compile }) => compile.crate)),
  };
}
