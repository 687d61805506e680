/** Finds the function that `-f` means: the packages to compile, and what `GOSSAFUNC` must be. */

import { excerpt, InputError } from '../../../ir/problems.js';
import { keyOf, qualifiersOf, splitTypeArguments } from '../names.js';
import type { Assembly, Compiled } from './assembly.js';
import { nearNames } from './near-names.js';
import type { GoPackage } from './packages.js';
import { type Declaration, type Declarations, IDENTIFIER, splitOutside } from './source.js';

export interface Target {
  readonly package: GoPackage;
  readonly name: string;
}

/** The packages of a command, and how to find their functions. */
export interface Program {
  /** Each after those that it imports. */
  readonly packages: readonly GoPackage[];
  declarationsOf(each: GoPackage): Declarations;
  /** Compiles some of them. If that fails, the functions are not all there. */
  assemblyOf(packages: readonly GoPackage[], inlines: boolean): Promise<Assembly & { readonly failed: boolean }>;
}

type Fits = (key: string, declaration: Declaration) => boolean;

/** Enough to choose from, in a message of a few lines. */
const MOST_OFFERED = 12;
/** What Go adds to a function's name for a closure, the body of a range-over-func loop, a wrapper or a method value. */
const SUFFIX = /^[.-](?:.*[.-])?(?:(?:func|range|deferwrap|gowrap)?\d+|fm)$/;
/** The functions that the compiler or cgo makes out of no function of the source, or numbers, as it does each `init`. */
const GENERATED = /^(?:init(?:$|[.-])|(?:glob|map\.init|type)\.|_C|_cgo)/;
const PREDECLARED =
  /^(?:bool|string|error|any|byte|rune|uintptr|u?int(?:8|16|32|64)?|float(?:32|64)|complex(?:64|128))$/;
const TYPE_PARAMETER = new RegExp(`^(?!(?:chan|func|struct|interface)\\b)(${IDENTIFIER})(\\s.*)?$`, 'su');
const SYNONYMS: Readonly<Record<string, string>> = { byte: 'uint8', rune: 'int32', any: 'interface{}' };

const offer = (names: readonly string[]): string =>
  names
    .slice(0, MOST_OFFERED)
    .map((name) => `'${excerpt(name, 300)}'`)
    .join(', ') + (names.length > MOST_OFFERED ? ` and ${names.length - MOST_OFFERED} more` : '');

const symbolPathOf = ({ name, importPath }: GoPackage): string => (name === 'main' ? name : importPath);
const typeArgumentsOf = (name: string): string => splitTypeArguments(name).typeArguments ?? '';
const isShaped = (name: string): boolean => typeArgumentsOf(name).includes('go.shape.');
const distinct = <Item>(items: readonly Item[]): Item[] => [...new Set(items)];

/** A type as the user and the compiler both spell it: with no packages, spaces or synonyms. */
const plainType = (type: string): string =>
  type
    .replace(/(?:[\w~%.-]+\/)*[\w%.-]*\w\.(?=[\p{L}_])|·\d+/gu, '')
    .replace(/\b(?:byte|rune|any)\b/g, (word) => SYNONYMS[word])
    .replace(/\s/g, '');

/** Before Go 1.20 a shape ends with the index of its parameter. */
const typeOfShape = (shape: string): string => plainType(shape.replaceAll('go.shape.', '').replace(/_\d+$/, ''));

class Search {
  private readonly bare: string;
  private readonly key: string;
  private readonly typeArguments: string | undefined;
  private readonly named: readonly GoPackage[];

  constructor(
    private readonly typed: string,
    private readonly program: Program,
  ) {
    ({ bare: this.bare, typeArguments: this.typeArguments } = splitTypeArguments(typed));
    this.key = keyOf(typed);
    this.named = program.packages.filter(({ isNamed }) => isNamed);
  }

  /** The packages on the command line are searched first, then their dependencies, then the standard library. */
  async targets(): Promise<Target[]> {
    const imported = this.program.packages.filter(({ isNamed }) => !isNamed);
    const tiers = [this.named, ...[false, true].map((is) => imported.filter(({ isStandard }) => isStandard === is))];
    for (const tier of tiers) {
      const targets = await this.targetsAmong(tier);
      if (targets) return targets;
      if (tier.some((each) => !this.program.declarationsOf(each).isWhole)) return [];
    }
    throw this.notFound();
  }

  /** What the name can mean inside a package: itself, and itself less each way to name that package. */
  private keysIn({ importPath, name }: GoPackage): string[] {
    const qualifiers = ['', ...qualifiersOf([importPath, name])].filter((each) => this.key.startsWith(each));
    return distinct(qualifiers.map((each) => this.key.slice(each.length)));
  }

  /** The first declaration that fits in each package. A whole import path leaves out the packages that only end so. */
  private declaredIn(tier: readonly GoPackage[], fits: Fits): [GoPackage, Declaration][] {
    const all = tier.flatMap((each): [GoPackage, Declaration][] => {
      const keys = this.keysIn(each).filter((key) => !GENERATED.test(key));
      const { functions } = this.program.declarationsOf(each);
      const found = functions.find((declaration) => keys.some((key) => fits(key, declaration)));
      return found ? [[each, found]] : [];
    });
    const byWholePath = all.filter(([{ importPath }]) => this.key.startsWith(`${importPath}.`));
    return byWholePath.length > 0 ? byWholePath : all;
  }

  private async targetsAmong(tier: readonly GoPackage[]): Promise<Target[] | undefined> {
    const exact = this.declaredIn(tier, (key, declaration) => key === declaration.key);
    const defined = exact.filter(([, { hasBody }]) => hasBody);
    if (exact.length > 0 && defined.length === 0)
      throw new InputError(
        `${this.shown} has no body in ${exact[0][0].importPath}: it is written in assembly or linked to another function`,
      );
    // A method with a value receiver also has a wrapper for the pointer, which only the assembly shows.
    const plain = defined.filter(
      ([, { name, typeParameters }]) => typeParameters.length === 0 && (!this.bare.includes('*') || name.includes('*')),
    );
    if (plain.length > 0 && this.typeArguments === undefined)
      return plain.map(([each, { name }]) => ({ package: each, name }));
    const owners =
      defined.length > 0
        ? defined
        : this.declaredIn(tier, (key, { key: outer }) => key.startsWith(outer) && SUFFIX.test(key.slice(outer.length)));
    const generated = owners.length > 0 ? [] : tier.filter((each) => this.mayGenerate(each));
    const homes = [...owners.map(([each]) => each), ...generated];
    if (homes.length === 0) return undefined;
    const targets = await this.compiledIn(
      homes,
      owners.flatMap(([, { typeParameters }]) => typeParameters),
    );
    if (!targets && defined.length > 0) throw new InputError(`${this.shown} is not generic; give it no type arguments`);
    return targets;
  }

  /** Whether the name may be of a function that a package has with no declaration, such as a promoted method. */
  private mayGenerate(each: GoPackage): boolean {
    const { packages, declarationsOf } = this.program;
    const isMethod = (name: string): boolean =>
      packages.some((other) => declarationsOf(other).functions.some(({ key }) => key.endsWith(`.${name}`)));
    return this.keysIn(each).some((key) => {
      if (GENERATED.test(key)) return each.isNamed || key !== this.key;
      const [type, method, ...rest] = key.replace(/-fm$/, '').split('.');
      return rest.length === 0 && declarationsOf(each).types.includes(type) && isMethod(method);
    });
  }

  /** The packages that import some of `homes`, however indirectly, and those themselves. */
  private usersOf(homes: readonly GoPackage[]): GoPackage[] {
    const paths = new Set(homes.map(({ importPath }) => importPath));
    return this.program.packages.filter(({ importPath, imports }) => {
      if (imports.some((id) => paths.has(id.split(' ')[0]))) paths.add(importPath);
      return paths.has(importPath);
    });
  }

  /** Looks in the assembly. A generic is compiled with the packages that instantiate it; the user's are tried first. */
  private async compiledIn(homes: readonly GoPackage[], parameters: readonly string[]): Promise<Target[] | undefined> {
    const users = parameters.length > 0 ? this.usersOf(homes) : homes;
    const rounds = [true, false].map((is) => users.filter(({ isNamed }) => isNamed === is));
    const seen: Compiled[] = [];
    const others: Compiled[] = [];
    for (const packages of rounds.filter(({ length }) => length > 0)) {
      const { functions, failed } = await this.program.assemblyOf(packages, true);
      const own = functions.filter(
        ({ path, id }) => packages.some((each) => each.id === id) && homes.some((home) => this.isFrom(home, path, id)),
      );
      const fitting = own.filter(({ name, path, id }) =>
        homes.some((home) => this.isFrom(home, path, id) && this.keysIn(home).includes(keyOf(name))),
      );
      const meant = await this.withTypeArguments(fitting, packages, parameters);
      if (meant.length > 0) return this.choose(meant, packages);
      // The name may be right. The compile that logs it gets as far as it can.
      if (failed) return homes.map((home) => ({ package: home, name: this.withoutPackage(home) }));
      seen.push(...own);
      others.push(...fitting.filter(({ name }) => isShaped(name)));
    }
    if (others.length > 0) {
      const names = offer(distinct(others.map(({ name }) => name)));
      throw new InputError(`nothing instantiates ${this.shown} with those types; Go compiles ${names}`);
    }
    const family = seen.filter(({ name }) => this.isRelated(keyOf(name), homes));
    if (parameters.length > 0 && family.length === 0)
      throw new InputError(
        `${this.shown} is generic and is never instantiated, so Go compiles no code for it; use it in the program or in a test`,
      );
    if (family.length === 0 || family.some(({ name }) => homes.some((home) => this.keysIn(home).includes(keyOf(name)))))
      return undefined;
    const names = distinct(family.map(({ name }) => splitTypeArguments(name).bare));
    throw new InputError(`no function "${this.shown}"; similar names are ${offer(names)}`);
  }

  private isFrom(home: GoPackage, path: string, id: string): boolean {
    if (path === '') return true;
    // Before Go 1.19 the package being compiled is `""`. A command that is tested has its import path.
    return path === home.importPath || (id === home.id && ['""', 'type', symbolPathOf(home)].includes(path));
  }

  /** Whether a function is the one meant, or both come from one function of the source, as two closures do. */
  private isRelated(key: string, homes: readonly GoPackage[]): boolean {
    const outer = (name: string): string => name.replace(/[.-](?:func|range|deferwrap|gowrap)?\d+\b.*|-fm$/, '');
    return homes.some((home) => this.keysIn(home).some((each) => outer(each) === outer(key)));
  }

  private withoutPackage(home: GoPackage): string {
    const [key] = this.keysIn(home).toSorted((a, b) => a.length - b.length);
    const qualifier = this.key.slice(0, this.key.length - key.length);
    return this.typed.replace(qualifier, '');
  }

  /** Those of a function's instances that the type arguments ask for. */
  private async withTypeArguments(
    fitting: readonly Compiled[],
    packages: readonly GoPackage[],
    parameters: readonly string[],
  ): Promise<readonly Compiled[]> {
    const { typeArguments } = this;
    // An instance with concrete type arguments is only a wrapper that calls the instance for its GC shape.
    const shaped = fitting.filter(({ name }) => isShaped(name));
    if (typeArguments === undefined) return shaped.length > 0 ? shaped : fitting;
    const same = shaped.filter(({ name }) => typeArgumentsOf(name) === typeArguments);
    if (same.length > 0 || shaped.length === 0) return same;
    const wanted = splitOutside(typeArguments, ',').map((each) =>
      this.isParameter(each, parameters) ? undefined : each,
    );
    const fits = (list: string, plain: (type: string) => string): boolean => {
      const types = splitOutside(list, ',');
      return wanted.every((each, at) => at < types.length && (each === undefined || plain(each) === plain(types[at])));
    };
    const direct = shaped.filter(({ name }) => fits(typeArgumentsOf(name), typeOfShape));
    if (direct.length > 0) return direct;
    const { instances } = await this.program.assemblyOf(packages, false);
    const used = instances.filter(({ types }) => fits(types, plainType));
    return shaped.filter(({ name }) =>
      used.some(({ generic, shapes }) => shapes === typeArgumentsOf(name) && keyOf(name).split(/[.-]/)[0] === generic),
    );
  }

  /** Whether a type argument stands for any type: `...`, `K comparable`, or a name that is no type's. */
  private isParameter(argument: string, parameters: readonly string[]): boolean {
    const [, name, constraint] = TYPE_PARAMETER.exec(argument) ?? [];
    if (name === undefined) return argument === '...';
    if (constraint !== undefined || parameters.includes(name)) return true;
    return (
      !PREDECLARED.test(name) && !this.named.some((each) => this.program.declarationsOf(each).types.includes(name))
    );
  }

  private choose(fitting: readonly Compiled[], packages: readonly GoPackage[]): Target[] {
    const sameReceiver = fitting.filter(({ name }) => name.startsWith('(*') === this.bare.includes('*'));
    const meant = sameReceiver.length > 0 ? sameReceiver : fitting;
    const names = distinct(meant.map(({ name }) => name));
    if (names.length > 1)
      throw new InputError(`Go compiles ${this.shown} once for each shape; give -f one of ${offer(names)}`);
    const [name] = names;
    const homes = packages.filter(({ id }) => meant.some((each) => each.id === id));
    // Each package that uses a shape compiles the same code for it.
    return (isShaped(name) ? homes.slice(-1) : homes).map((each) => ({ package: each, name }));
  }

  private get shown(): string {
    return excerpt(this.typed, 300);
  }

  private notFound(): InputError {
    const { packages, declarationsOf } = this.program;
    const candidates = [...this.named, ...packages.filter(({ isNamed }) => !isNamed)].flatMap((each) => {
      const keys = this.keysIn(each);
      // In another module, only what is exported or is asked for by its package is worth offering.
      const isMeant = each.isNamed || each.isInMainModule || keys.length > 1;
      const qualifier = each.isNamed ? '' : `${each.importPath}.`;
      return declarationsOf(each)
        .functions.filter(({ key, hasBody }) => hasBody && (isMeant || /^\p{Lu}[^.]*(?:\.\p{Lu}.*)?$/u.test(key)))
        .map(({ key, name }) => ({ key, name: qualifier + name, typed: keys, isMeant }));
    });
    const near = [true, false]
      .map((is) => distinct(nearNames(candidates.filter(({ isMeant }) => isMeant === is))))
      .find(({ length }) => length > 0);
    const own = distinct(this.named.flatMap((each) => declarationsOf(each).functions.map(({ name }) => name)));
    const help = near
      ? `; similar names are ${offer(near)}`
      : own.length > 0
        ? `; the functions are ${offer(own)}`
        : '';
    return new InputError(`no function "${this.shown}"${help}`);
  }
}

/**
 * Rejects with an `InputError` that offers other names, if the program has no such function or several shapes of it.
 * Returns no targets if a syntax error may hide the function.
 */
export const targetsOf = (typed: string, program: Program): Promise<Target[]> => new Search(typed, program).targets();
