import { type Log, LoggedFunction } from '../../dumps/logged-function.js';
import { UniqueNames } from '../../dumps/unique-names.js';
import { type FunctionSource, symbolOf } from '../../ir/source.js';
import { isSupplied, spellingsOf } from './names.js';

/** What `go` calls the package of files that are named one by one. */
const LOOSE_FILES = 'command-line-arguments';

export class GoFunction extends LoggedFunction {
  /** It gains its package if a function of another package takes the plain name. */
  declare name: string;
  /** The package in its assembly, which for a command is `main`, whatever the import path. */
  symbolPath: string | undefined;
  /** The name that `run` was given for it. */
  askedFor: string | undefined;

  constructor(
    readonly plainName: string,
    readonly importPath: string | undefined,
    log: Log,
  ) {
    super(plainName, log);
    if (importPath !== LOOSE_FILES) this.module = importPath;
  }

  get isSupplied(): boolean {
    return this.importPath !== undefined && isSupplied(this.importPath);
  }

  get aliases(): string[] {
    if (symbolOf(this.name) !== this.name) return [];
    // A compile that does not get as far as the assembly may be of a command.
    const paths = [this.importPath, this.symbolPath ?? (this.isSupplied ? undefined : 'main')];
    const spellings = spellingsOf(
      this.plainName,
      paths.filter((path) => path !== undefined),
    );
    return this.askedFor === undefined ? spellings : [...spellings, this.askedFor];
  }
}

/**
 * Lists and names the functions of a log. `GOSSAFUNC=main` prints the `main` of every package, the runtime's too. The
 * plain name and the first place go to the one most likely meant: the user's own rather than one that Go supplies, and
 * else the latest, since a package is compiled after those it imports. The others are named with their packages.
 */
export class GoFunctions {
  private readonly names = new UniqueNames();
  private readonly byPlainName = new Map<string, GoFunction>();

  constructor(private readonly functions: FunctionSource[]) {}

  add(source: GoFunction): void {
    const { functions } = this;
    const rival = this.byPlainName.get(source.plainName);
    if (!rival?.importPath || !source.importPath || rival.importPath === source.importPath) {
      source.name = this.names.claim(source.plainName);
      functions.push(source);
      if (!rival) this.byPlainName.set(source.plainName, source);
      return;
    }
    const wins = rival.isSupplied || !source.isSupplied;
    const loser = wins ? rival : source;
    loser.name = this.names.claim(`${loser.importPath}.${loser.plainName}`);
    for (const each of [rival, source]) each.module = each.importPath;
    functions.splice(wins ? functions.indexOf(rival) : functions.length, 0, source);
    if (wins) this.byPlainName.set(source.plainName, source);
  }
}
