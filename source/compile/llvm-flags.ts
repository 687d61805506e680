const INSTRUCTION_SELECTION = /isel$|^irtranslator$/;
/** The passes over machine code that work on the whole module. They print its IR, which says nothing. */
const OVER_MODULE = /^(?:machine-outliner|mir-(?:check-)?debugify|mir-strip-debug)$/;
/** Passes over a region, which print only its blocks at any scope. */
const OVER_REGION = /^structurizecfg$/;
/** Passes over IR that, for some target, follow one that LLVM has no name for. */
const AFTER_SILENT =
  /^(?:atomic-expand|slsr|safe-stack|nvptx-(?:atomic-lower|assign-|lower-ctor)|amdgpu-always-inline)/;
export const LIKE_AN_ANALYSIS = /^lazy-|remark|analysis|domtree|loops$|layout|aa$|uniformity|cycles|info$/;
/** An analysis has no dump, and is not surely told by its name. So this many passes are asked for the dump before them. */
const FOLLOWERS = 2;

/** How much a dump holds: what its pass ran on, which may be one loop; at least the function; or the module. */
export type Scope = 'unit' | 'function' | 'module';

const SCOPE_FLAGS: Readonly<Record<Scope, readonly string[]>> = {
  unit: [],
  function: ['-print-loop-func-scope'],
  module: ['-print-module-scope'],
};

/** Makes the code generator list its passes before it runs them. */
export const LIST_PASSES = '-debug-pass=Arguments';

export const passesIn = (text: string): string[] =>
  text
    .split('\n')
    .filter((line) => line.startsWith('Pass Arguments: '))
    .flatMap((line) => line.match(/(?<= -)\S+/g) ?? []);

/** Leaves out what the user has set, as LLVM refuses some options twice; and all of it, if they chose what to print. */
export function withoutGiven(flags: readonly string[], options: readonly string[]): string[] {
  const nameOf = (option: string): string => option.replace(/^-+|=.*/gs, '');
  const given = new Set(options.map(nameOf));
  if (['print-changed', 'print-after-all', 'print-before-all'].some((option) => given.has(option)))
    return flags.filter((flag) => flag.endsWith('-scope') && !given.has(nameOf(flag)));
  return flags.filter((flag) => /^-print-(?:after|before)=/.test(flag) || !given.has(nameOf(flag)));
}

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
  get hasFunctionScope(): boolean {
    return this.has('print-loop-func-scope');
  }

  /** The option that prints each instruction's location beside it. Without it, only the module's metadata has them. */
  get locations(): string[] {
    return this.has('print-inst-debug-locs') ? ['-print-inst-debug-locs'] : [];
  }

  /** A large log that is exact whatever the passes are. Those with no option's name are seen by `-print-changed` only. */
  everyPass(scope: Scope): string[] {
    const changed = this.reportsMachineChanges ? ['-print-changed'] : [];
    return ['-print-before-all', '-print-after-all', ...changed, ...SCOPE_FLAGS[scope]];
  }

  /** The cheapest log of a few functions among very many. The passes that print nothing are told only by their place. */
  afterEveryPass(scope: Scope): string[] {
    return ['-print-after-all', '-print-before=inline', '-print-isel-input', ...SCOPE_FLAGS[scope]];
  }

  /**
   * A small log that is exact if `codegen` are the code generator's passes, as `-debug-pass=Arguments` lists them.
   * `deleting` are the passes that may delete their loop, and then print nothing under `-print-changed`.
   */
  changes(codegen: readonly string[], scope: Scope, deleting: readonly string[]): string[] {
    const { before, after } = this.unseen(codegen);
    // A deleted loop prints nothing in a narrow scope, nor at all in LLVM 14. The dump before the next change then
    // keeps what loop passes did apart from that change.
    const printsDeleted = scope !== 'unit' && this.has('print-on-crash');
    return [
      '-print-changed',
      ...SCOPE_FLAGS[scope],
      ...(printsDeleted ? [] : ['-print-before-changed']),
      ...list('-print-after', [...(printsDeleted ? deleting : []), ...after]),
      // ArgumentPromotionPass prints the function that it changes but not the callers, whose next pass is the inliner.
      ...list('-print-before', ['inline', ...before]),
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
