import { type DumpText, NO_TEXT, type Range } from '../../dumps/dump-list.js';
import type { Found, Head } from '../outline/outline.js';
import type { Banner } from './banner.js';
import type { MlirFunction } from './function.js';
import { type Coverage, MlirGaps, type Stretch } from './gaps.js';
import { Journal } from './journal.js';
import { Rank, type Roster } from './roster.js';
import type { Texts } from './texts.js';

const OUTSIDE = '(module)';

/** Where the scan has got with one function, or with what stands outside them. */
export interface Unit {
  name: string;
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
  /** A pass that was announced, and whose result has not been seen. `isWide` if it ran on a container. */
  pending: { readonly pass: string; readonly line: number; readonly isWide: boolean } | undefined;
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
  widePasses: { readonly pass: string; readonly line: number }[] = [];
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
    private readonly texts: Texts,
  ) {
    this.journal = new Journal(texts);
    this.outside = this.create(OUTSIDE);
  }

  named(name: string): readonly Unit[] {
    return this.byName.get(name) ?? [];
  }

  add({ name, head }: Found): Unit {
    const unit = this.create(name);
    this.roster.list(unit.source, head.isCallable && head.symbol !== undefined ? Rank.Function : Rank.Global);
    this.byName.set(name, [...this.named(name), unit]);
    this.live.add(unit);
    return unit;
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
      if (unit.scope !== undefined) this.place(unit, unit.name, scope + unit.scope);
    }
  }

  /** Notes where a function is and what it is called. */
  place(unit: Unit, name: string, scope: string): void {
    const { source } = unit;
    if (unit.name !== name) {
      this.forgetName(unit);
      this.byName.set(name, [...this.named(name), unit]);
      source.aliases.push(source.name);
      [unit.name, source.name] = [name, this.roster.names.claim(name)];
    }
    if (unit.scope === scope) return;
    unit.scope = scope;
    source.module = scope.slice('::'.length) || undefined;
    if (source.module) source.aliases.push(`${source.module}::${name}`);
  }

  /** The functions that a dump of the container at `scope` should hold. */
  within(scope: string): Unit[] {
    const all = [...this.live];
    return scope === '' ? all : all.filter((unit) => `${unit.scope}::`.startsWith(`${scope}::`));
  }

  /** Which function each of those in a dump of the container at `scope` is; undefined for a new one. */
  identify(functions: readonly Found[], scope: string): (Unit | undefined)[] {
    const settled = functions.map((found) => this.settled(found, scope));
    if (!settled.includes(undefined) && new Set(settled).size === settled.length) return settled;
    const taken = new Set<Unit | undefined>();
    const counts = new Map<string, number>();
    for (const { name } of functions) counts.set(name, (counts.get(name) ?? 0) + 1);
    const inside = new Set(this.within(scope));
    const candidates = (name: string): Unit[] =>
      this.named(name).filter((unit) => !taken.has(unit) && (unit.scope === undefined || inside.has(unit)));
    const take = (unit: Unit | undefined): Unit | undefined => {
      taken.add(unit);
      return unit;
    };
    const units = functions.map((found) => {
      const all = candidates(found.name);
      if (all.length === 1 && counts.get(found.name) === 1) return take(all[0]);
      // Nameless ones are told by their order, while their number stays.
      if (found.head.symbol === undefined && this.named(found.name).length !== counts.get(found.name)) return undefined;
      return take(
        all.find((unit) => unit.scope && `${scope}${found.scope}`.endsWith(unit.scope)) ??
          all.find((unit) => unit.scope === scope + found.scope),
      );
    });
    for (const name of new Set(functions.filter((_, at) => !units[at]).map((found) => found.name))) {
      for (const unit of candidates(name)) {
        const open = [...functions.keys()].filter((at) => !units[at] && functions[at].name === name);
        const [best] = this.likest(open, unit.last, (at) => functions[at].text ?? NO_TEXT);
        if (best !== undefined) units[best] = take(unit);
      }
    }
    if (units.includes(undefined))
      this.findRenamed(
        functions,
        units,
        [...inside].filter((unit) => !taken.has(unit)),
      );
    return units;
  }

  /** The function of this name, if there is one only and it is where it was. Nameless ones recur in one place. */
  private settled({ name, head, scope }: Found, around: string): Unit | undefined {
    const named = this.named(name);
    return named.length === 1 && head.symbol !== undefined && named[0].scope === around + scope ? named[0] : undefined;
  }

  /** Those of some things whose text is most like another. */
  likest<Thing>(things: readonly Thing[], text: Range, textOf: (thing: Thing) => Range): Thing[] {
    if (things.length < 2) return [...things];
    const scores = things.map((thing) => this.texts.likeness(textOf(thing), text));
    const best = scores.reduce((a, b) => Math.max(a, b));
    return things.filter((_, at) => scores[at] === best);
  }

  /** A new function is a vanished one if its attributes give the old name, as flang's do, or it alone has that body. */
  private findRenamed(functions: readonly Found[], units: (Unit | undefined)[], vanished: readonly Unit[]): void {
    if (vanished.length === 0) return;
    const byName = new Map(vanished.map((unit) => [unit.name, unit]));
    const byBody = new Map<string, Unit | undefined>();
    for (const unit of vanished) {
      const body = this.texts.body(unit.last);
      byBody.set(body, byBody.has(body) ? undefined : unit);
    }
    functions.forEach(({ text, head }, at) => {
      if (units[at] || !text) return;
      const quoted = this.texts.of(text).split('\n', 1)[0].split('"');
      const unit = byName.get(quoted.findLast((word) => byName.has(word)) ?? '') ?? byBody.get(this.texts.body(text));
      if (unit && unit.operations.at(-1) === head.name && byName.delete(unit.name)) units[at] = unit;
    });
  }

  private forgetName(unit: Unit): void {
    this.byName.set(
      unit.name,
      this.named(unit.name).filter((each) => each !== unit),
    );
  }

  private create(name: string): Unit {
    const gaps = new MlirGaps(this.coverage);
    const source: MlirFunction = this.roster.create(name, gaps, (moment) =>
      this.journal.moduleAt(moment, source.logged.dumps),
    );
    return {
      name,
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
