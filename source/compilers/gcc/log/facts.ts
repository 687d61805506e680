import { hasText } from '../../../dumps/dump-list.js';
import type { LocationPool } from '../../../dumps/location-pool.js';
import type { Store } from '../../../input/store.js';
import type { Shapes } from '../../../match/snapshot.js';
import { listGimple } from '../gimple/listing.js';
import { callIn } from '../gimple/text.js';
import type { GccFunction } from './owners.js';
import { fixupsOf, type PassFile } from './pass-file.js';

/** Noreturn functions of GCC's passes and of common libraries, for when there is no `cfg` dump to show them. */
const NEVER_RETURNS =
  /^(?:__builtin_)?(?:\.ABNORMAL_DISPATCHER|abort|_?exit|_Exit|quick_exit|trap|unreachable|(?:_|sig)?longjmp|unwind_resume|_Unwind_Resume|__assert_fail|__stack_chk_fail|__cxa_(?:throw\w*|rethrow|bad_\w+|call_\w+)|std::(?:__throw_\w+|terminate)|terminate|__[a-z]+san_(?:report_(?!.*noabort)\w+|handle_\w+_abort))$/;

/** What the parsers of one function share. */
export interface Context {
  readonly facts: CompileFacts;
  readonly shapes: Shapes;
  readonly locations: LocationPool;
  /** Whether to keep debug statements, and the locations in the text. */
  readonly debugInfo: boolean;
}

/** What the parser of one dump needs to know of the whole compile. */
export class CompileFacts {
  /** The offsets at which the files of these two passes begin. */
  private readonly releaseSsa: number;
  private readonly earlyFixup: number;
  private targets: Map<string, string | undefined> | undefined;
  private declared: Set<string> | undefined;
  private discovered: Set<string> | undefined;

  constructor(
    private readonly files: readonly PassFile[],
    private readonly store: Store,
    private readonly functions: () => readonly GccFunction[],
  ) {
    this.releaseSsa = this.fileOf('release_ssa')?.start ?? Infinity;
    this.earlyFixup = fixupsOf(files).early?.start ?? Infinity;
  }

  /** irstep's name for the function with a given symbol or callee name. An overloaded name is not resolved. */
  targetOf(name: string): string {
    if (!this.targets) {
      const targets = new Map<string, string | undefined>();
      for (const { owner, name } of this.functions())
        targets.set(owner.name, targets.has(owner.name) ? undefined : name);
      for (const { owner, name } of this.functions()) targets.set(owner.symbol, name);
      this.targets = targets;
    }
    return this.targets.get(name) ?? name;
  }

  /** `release_ssa` renumbers all SSA names. Without its file, no two dumps are known to share a numbering. */
  numberingAt(offset: number): string {
    return this.releaseSsa === Infinity ? `at ${offset}` : offset >= this.releaseSsa ? 'compacted' : 'first';
  }

  /** Whether GCC has removed the edges after calls that `local-pure-const` found to be noreturn. */
  hasFoundNoReturns(offset: number): boolean {
    return offset >= this.earlyFixup;
  }

  /** Whether GCC, at the dump at an offset, takes a callee never to return. */
  neverReturns(callee: string, offset: number): boolean {
    this.declared ??= new Set([...this.findDeclared(), ...this.findClones()]);
    this.discovered ??= this.findDiscovered();
    if (NEVER_RETURNS.test(callee) || this.declared.has(callee)) return true;
    return this.discovered.has(callee) && this.hasFoundNoReturns(offset);
  }

  private fileOf(pass: string): PassFile | undefined {
    return this.files.find(({ name }) => name?.title === pass);
  }

  /** Finds calls with no fall-through edge in the `cfg` dump, the only one that lists edges without `-blocks`. */
  private findDeclared(): Set<string> {
    const file = this.fileOf('cfg');
    const found = new Set<string>();
    let from = file?.start ?? 0;
    for (const { start, end } of file?.bodies.filter(({ isWhole }) => isWhole) ?? []) {
      const lists = this.store.text(from, start).matchAll(/^;; (\d+) succs \{(.*)\}$/gm);
      const successors = new Map(Array.from(lists, ([, block, list]) => [block, list]));
      const { blocks } = listGimple(this.store.text(start, end));
      for (const [at, { name, statements }] of blocks.entries()) {
        const callee = callIn(statements.findLast(({ isDebug }) => !isDebug)?.text ?? '')?.callee;
        if (callee && successors.get(name)?.includes(` ${blocks[at + 1]?.name} `) === false) found.add(callee);
      }
      from = end;
    }
    return found;
  }

  /** Clones with no `return`, which GCC treats as noreturn from the start. Several may share a name in calls. */
  private findClones(): string[] {
    const returns = new Map<string, boolean>();
    for (const { owner, cloneOf, dumps } of this.functions()) {
      const first = cloneOf === undefined ? undefined : dumps.at(0);
      if (!first || !hasText(first)) continue;
      const hasReturn = /^ +(?:\[.*?\] )?return\b|^\(/m.test(this.store.text(first.start, first.end));
      returns.set(owner.name, hasReturn || returns.get(owner.name) === true);
    }
    return [...returns].flatMap(([name, hasReturn]) => (hasReturn ? [] : name));
  }

  /** The functions that `local-pure-const` reports as noreturn. */
  private findDiscovered(): Set<string> {
    const { start = 0, bodies = [] } = this.fileOf('local-pure-const1') ?? {};
    const gaps = bodies.map((body, at) =>
      this.store.text(Math.min(body.start, bodies[at - 1]?.end ?? start), body.start),
    );
    return new Set(gaps.flatMap((text) => /^Function found to be noreturn: (.*)$/m.exec(text)?.[1] ?? []));
  }
}
