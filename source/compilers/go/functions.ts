/** The functions of a Go log, with their packages and the names that select them. */

import { decode } from '../../dumps/line-scanner.js';
import type { LogBuilder } from '../../dumps/log-builder.js';
import { type FunctionFormat, LoggedFunction } from '../../dumps/logged-function.js';
import { symbolOf } from '../../ir/source.js';
import { isSupplied, spellingsOf, splitSymbol } from './names.js';

/** What `go` calls the package of files that are named one by one. */
const LOOSE_FILES = 'command-line-arguments';

export class GoFunction extends LoggedFunction {
  /** The package in its assembly, which for a command is `main`, whatever the import path. */
  symbolPath: string | undefined;
  /** The name that `run` was given for it. */
  askedFor: string | undefined;

  constructor(
    readonly plainName: string,
    readonly importPath: string | undefined,
    log: LogBuilder,
    format: FunctionFormat,
  ) {
    super(plainName, log, format);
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
  private readonly byPlainName = new Map<string, GoFunction>();

  constructor(private readonly log: LogBuilder) {}

  add(source: GoFunction): void {
    const { log } = this;
    const rival = this.byPlainName.get(source.plainName);
    if (!rival?.importPath || !source.importPath || rival.importPath === source.importPath) {
      source.name = log.uniqueName(source.plainName);
      log.list(source);
      if (!rival) this.byPlainName.set(source.plainName, source);
      return;
    }
    const wins = rival.isSupplied || !source.isSupplied;
    const loser = wins ? rival : source;
    loser.name = log.uniqueName(`${loser.importPath}.${loser.plainName}`);
    for (const each of [rival, source]) each.module = each.importPath;
    log.list(source, wins ? log.functions.indexOf(rival) : undefined);
    if (wins) this.byPlainName.set(source.plainName, source);
  }
}

/** An instruction of the assembly: its opcode, and the symbol that it names. */
export const ASSEMBLY = /^\s*(?:[vb]\d+\s+)?\d{5} \(.*?\)\s+(\S+)(?:\s+(.*)\(SB\))?/;

/** Takes a function's package from a match of `ASSEMBLY`, if that is the instruction that names it. */
export function readSymbol(instruction: RegExpExecArray | null, source: GoFunction | undefined): void {
  const [, opcode, symbol] = instruction ?? [];
  // Before Go 1.19, the package being compiled is written `""`.
  if (source && opcode === 'TEXT' && symbol && !symbol.startsWith('""'))
    source.symbolPath = splitSymbol(decode(symbol)).path;
}
