const INSTRUCTION_SELECTION = /isel$|^irtranslator$/;
/** The passes over machine code that work on the whole module. They print its IR, which says nothing. */
const OVER_MODULE = /^(?:machine-outliner|mir-(?:check-)?debugify|mir-strip-debug)$/;
/** Passes over a region, which print only its blocks at any scope. */
const OVER_REGION = /^structurizecfg$/;
/** Passes over IR that, for some target, follow one that LLVM has no name for. */
const AFTER_SILENT =
  /^(?:atomic-expand|slsr|safe-stack|nvptx-(?:atomic-lower|assign-|lower-ctor)|amdgpu-always-inline)/;
const LIKE_AN_ANALYSIS = /^lazy-|remark|analysis|domtree|loops$|layout|aa$|uniformity|cycles|info$/;
/** An analysis has no dump, and is not surely told by its name. So this many passes are asked for the dump before them. */
const FOLLOWERS = 2;

const MODULE_SCOPE = '-print-module-scope';

const list = (flag: string, passes: readonly string[]): string[] =>
  passes.length > 0 ? [`${flag}=${[...new Set(passes)].join(',')}`] : [];

/** The options for printing that one release of LLVM has. If its help could not be had, it has only the oldest. */
export class Release {
  /** `help` is what a tool prints for `-help-hidden`. */
  constructor(private readonly help: string) {}

  has(option: string): boolean {
    return this.help.includes(`-${option} `) || this.help.includes(`-${option}=`);
  }

  /** Whether `-print-changed` sees passes over machine code. It came with `-print-pass-numbers`. */
  get reportsMachineChanges(): boolean {
    return this.has('print-pass-numbers');
  }

  /** A loop pass prints only its loop, unless the scope is widened: to the function where LLVM can, else to the module. */
  get scope(): string {
    return this.has('print-loop-func-scope') ? '-print-loop-func-scope' : MODULE_SCOPE;
  }

  /** A large log that is exact whatever the passes are. Those with no option's name are seen by `-print-changed` only. */
  everyPass(): string[] {
    const changed = this.reportsMachineChanges ? ['-print-changed'] : [];
    return ['-print-before-all', '-print-after-all', ...changed, this.scope];
  }

  /** A small log that is exact if `codegen` are the code generator's passes, as `-debug-pass=Arguments` lists them. */
  changes(codegen: readonly string[]): string[] {
    // ArgumentPromotionPass prints the function that it changes but not the callers, whose next pass is the inliner.
    const callers = this.scope === MODULE_SCOPE ? [] : ['inline'];
    const { before, after } = this.unseen(codegen);
    return [
      '-print-changed',
      this.scope,
      ...list('-print-after', after),
      ...list('-print-before', [...callers, ...before]),
      ...(codegen.length > 0 ? ['-print-isel-input'] : []),
      ...(this.has('print-on-crash') ? ['-print-on-crash'] : []),
    ];
  }

  /** The code generator's passes that must be named, as `-print-changed` does not see what they or others beside them do. */
  unseen(codegen: readonly string[]): { before: string[]; after: string[] } {
    const found = codegen.findIndex((pass) => INSTRUCTION_SELECTION.test(pass) && !pass.startsWith('pre-'));
    const selection = found < 0 ? codegen.length : found;
    const [ir, machine] = [codegen.slice(0, selection), codegen.slice(selection)];
    const followers = (passes: readonly string[], pattern: RegExp): string[] =>
      passes.flatMap((pass, at) =>
        pattern.test(pass)
          ? passes
              .slice(at + 1)
              .filter((each) => !LIKE_AN_ANALYSIS.test(each))
              .slice(0, FOLLOWERS)
          : [],
      );
    const before = [...followers(ir, OVER_REGION), ...ir.filter((pass) => AFTER_SILENT.test(pass))];
    if (!this.reportsMachineChanges) return { before: [...before, ...machine], after: [...codegen] };
    return {
      before: [...before, ...followers(machine, OVER_MODULE)],
      after: [...ir, ...machine.filter((pass) => OVER_MODULE.test(pass))],
    };
  }
}
