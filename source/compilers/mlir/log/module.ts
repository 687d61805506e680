import { type DumpText, NO_TEXT } from '../../../dumps/dump-list.js';
import { symbolOf } from '../../../ir/source.js';
import type { Found, Head } from '../outline/outline.js';
import type { Banner } from './banner.js';
import type { Coverage } from './coverage.js';
import type { MlirFunction } from './function.js';
import { MlirGaps, type Stretch } from './gaps.js';
import { identify, kindOf } from './identity.js';
import { Journal } from './journal.js';
import type { PrintedDump } from './printed-dump.js';
import { Rank, type Roster } from './roster.js';
import type { Texts } from './texts.js';

const OUTSIDE = '(module)';
const OUTSIDE_HEAD: Head = {
  name: 'builtin.module',
  symbol: undefined,
  isCallable: false,
  isGeneric: false,
  isBare: true,
};

/** `kernel (export)` */
const qualified = (name: string, head: Head): string => `${name} (${kindOf(head)})`;

/** Where the scan has got with one function, or with what stands outside them. */
export interface Unit {
  name: string;
  /** As it was last printed. */
  head: Head;
  /** Undefined until a dump shows what is around it. */
  scope: string | undefined;
  readonly source: MlirFunction;
  readonly gaps: MlirGaps;
  /** The operations that it has been, such as `func.func` and then `llvm.func`. */
  readonly operations: string[];
  isGeneric: boolean | undefined;
  /** Whether it may have been mistaken for another of its name since the last dump of a container. */
  isInDoubt: boolean;
  hasFailed: boolean;
  first: DumpText;
  last: DumpText;
  /** The line of its latest dump's banner. */
  line: number;
  /** The passes that it has had since the last dump of a container. */
  readonly turn: string[];
  /** For each pass, the line of its latest dump before it, until one after it comes. */
  readonly announced: Map<string, number>;
  /** The pass that its latest result was printed inside of, in a log that does not announce it. */
  enclosing: string | undefined;
  pending: Pending | undefined;
}

/** A pass that was announced, and whose result has not been seen. */
interface Pending {
  readonly pass: string;
  readonly line: number;
  /** Whether it ran on a container. */
  readonly isWide: boolean;
  /** Set if it has printed a dump itself, at `line`. */
  readonly resumes?: boolean;
}

/** What a log has shown so far of one compile, and which function each printed one is. */
export class Module {
  private readonly byName = new Map<string, Unit[]>();
  /** The functions that have not been removed. */
  readonly live = new Set<Unit>();
  readonly outside: Unit;
  isOutsideListed = false;
  /** The passes that ran on a part of the outside, such as a declaration, since its last dump. */
  readonly outsidePasses = new Set<string>();
  readonly journal: Journal;
  /** The top module, once it has been printed. */
  top: Head | undefined;
  scopes = new Map<string, Head>();
  opening: Banner | undefined;
  /** The container that its first dump printed: empty for the top module, and undefined for none. */
  openingScope: string | undefined;
  /** Whether its latest dump was whole, so that a function which is not known did not exist then. */
  hasAllFunctions = false;
  /** The passes over containers that have been announced since that dump, or by it. */
  widePasses: { readonly pass: string; readonly line: number; readonly scope: string }[] = [];
  stretch: Stretch = {};
  /** The name of flang's lowering, while it is known to be running. */
  lowering: string | undefined;
  /** Set by a crash, a failure on the top module, or the tool's result: no pass can follow. */
  hasEnded = false;
  /** Set by the failure of a nested pass: the operations beside that one still take their turns. */
  hasFailed = false;

  constructor(
    private readonly roster: Roster,
    readonly coverage: Coverage,
    readonly texts: Texts,
  ) {
    this.journal = new Journal(texts);
    this.outside = this.create(OUTSIDE, OUTSIDE_HEAD);
  }

  named(name: string): readonly Unit[] {
    return this.byName.get(name) ?? [];
  }

  /** Whether another function has the same name and is the same operation. */
  hasTwin(unit: Unit): boolean {
    return this.named(unit.name).some((other) => other !== unit && other.head.name === unit.head.name);
  }

  /** `beside` are the operations in the same dump. */
  add({ name, head }: Found, beside: readonly Found[]): Unit {
    const unit = this.create(this.titleOf(name, head, beside), head);
    unit.name = name;
    // An export may be printed before its kernel is, and then hands the plain name over.
    const holder = this.named(name).find((other) => !other.head.isCallable && symbolOf(other.source.name) === name);
    const rank = head.isCallable && head.symbol !== undefined ? Rank.Function : Rank.Global;
    if (holder && head.isCallable) {
      this.roster.list(unit.source, rank, holder.source.name);
      holder.source.name = this.roster.names.claim(qualified(name, holder.head));
    } else this.roster.list(unit.source, rank);
    this.byName.set(name, [...this.named(name), unit]);
    this.live.add(unit);
    return unit;
  }

  /** What an operation is listed as. A symbol that a function has too stands for the function. */
  private titleOf(name: string, head: Head, beside: readonly Found[]): string {
    const isFunction = (other: Found | Unit): boolean => other.head.isCallable && other.name === name;
    const isShared = !head.isCallable && (this.named(name).some(isFunction) || beside.some(isFunction));
    return isShared ? qualified(name, head) : name;
  }

  remove(unit: Unit): void {
    this.forgetName(unit);
    this.live.delete(unit);
    unit.source.logged.present = false;
  }

  /** Takes over the functions of a module that turns out to be inside this one, at `scope`. */
  adopt(inner: Module, scope: string): void {
    if (!this.opening)
      [this.opening, this.openingScope] = [
        inner.opening,
        inner.openingScope === undefined ? undefined : scope + inner.openingScope,
      ];
    this.hasFailed ||= inner.hasFailed;
    inner.journal.moveInto(this.journal);
    if (inner.isOutsideListed) this.roster.unlistOutside(inner.outside.source);
    for (const unit of inner.live) {
      this.byName.set(unit.name, [...this.named(unit.name), unit]);
      this.live.add(unit);
      if (unit.scope !== undefined) this.place(unit, scope + unit.scope);
    }
  }

  /** Notes what a function is called now. One with no symbol stays listed as it was. */
  rename(unit: Unit, { name, head }: Found, beside: readonly Found[]): void {
    const { source } = unit;
    this.forgetName(unit);
    this.byName.set(name, [...this.named(name), unit]);
    unit.name = name;
    if (head.symbol === undefined) return;
    source.aliases.push(source.name);
    source.name = this.roster.names.claim(this.titleOf(name, head, beside));
    if (source.module) source.aliases.push(`${source.module}::${name}`);
  }

  /** Notes where a function is. */
  place(unit: Unit, scope: string): void {
    const { source } = unit;
    if (unit.scope === scope) return;
    unit.scope = scope;
    source.module = scope.slice('::'.length) || undefined;
    if (source.module) source.aliases.push(`${source.module}::${unit.name}`);
  }

  /** The functions that a dump of the container at `scope` should hold. */
  within(scope: string): Unit[] {
    const all = [...this.live];
    return scope === '' ? all : all.filter((unit) => `${unit.scope}::`.startsWith(`${scope}::`));
  }

  /** Which function each of those in a dump of the container at `scope` is; undefined for a new one. */
  identify({ banner, contents: { functions, scopes } }: PrintedDump, scope: string): (Unit | undefined)[] {
    const known = this.within(scope);
    const settled = functions.map((found) => this.settled(found, scope));
    if (known.length === settled.length && !settled.includes(undefined) && new Set(settled).size === settled.length)
      return settled;
    // A container that a pass has made, as by linking, may have taken its functions from anywhere.
    const isMade = scope !== '' && this.hasAllFunctions && !this.scopes.has(scope);
    const namesakes = ({ name, head }: Found): readonly Unit[] =>
      isMade && head.symbol === undefined
        ? [...this.live].filter((unit) => kindOf(unit.head) === kindOf(head))
        : this.named(name);
    const elsewhere = new Set(functions.flatMap(namesakes).filter((unit) => isMade || unit.scope === undefined));
    for (const unit of known) elsewhere.delete(unit);
    const isSameCompile =
      banner?.side === 'after' ? this.outside.announced.has(banner.pass) : banner?.pass !== this.opening?.pass;
    return identify([...known, ...elsewhere], { functions, scope, scopes, isSameCompile }, this.texts);
  }

  /** The function of this name, if there is one only and it is where it was. Nameless ones recur in one place. */
  private settled({ name, head, scope }: Found, around: string): Unit | undefined {
    const named = this.named(name);
    const [unit] = named;
    const isThere = named.length === 1 && unit.scope === around + scope && unit.head.name === head.name;
    return isThere && head.symbol !== undefined ? unit : undefined;
  }

  private forgetName(unit: Unit): void {
    this.byName.set(
      unit.name,
      this.named(unit.name).filter((each) => each !== unit),
    );
  }

  private create(name: string, head: Head): Unit {
    const gaps = new MlirGaps(this.coverage);
    const source: MlirFunction = this.roster.create(name, gaps, (moment) =>
      this.journal.moduleAt(moment, source.logged.dumps),
    );
    return {
      name,
      head,
      scope: undefined,
      isGeneric: undefined,
      isInDoubt: false,
      hasFailed: false,
      pending: undefined,
      enclosing: undefined,
      source,
      gaps,
      operations: [],
      first: NO_TEXT,
      last: NO_TEXT,
      line: 0,
      turn: [],
      announced: new Map(),
    };
  }
}
