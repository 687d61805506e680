/** The functions of a Go log, with their packages and the names that select them. */

import type { LogBuilder } from '../../dumps/log-builder.js';
import { type FunctionFormat, LoggedFunction } from '../../dumps/logged-function.js';
import { decode } from '../../dumps/text.js';
import { symbolOf } from '../../ir/source.js';
import { isFromToolchain, spellingsOf, splitSymbol } from './names.js';

/** What `go` calls the package when it is given files, as in `go build x.go`. */
const LOOSE_FILES = 'command-line-arguments';

export class GoFunction extends LoggedFunction {
  /** The package in its assembly, which for a command is `main`, whatever the import path. */
  symbolPath: string | undefined;

  constructor(
    readonly plainName: string,
    readonly importPath: string | undefined,
    /** The name by which the user asked `irstep run` for it. */
    private readonly askedFor: string | undefined,
    log: LogBuilder,
    format: FunctionFormat,
  ) {
    super(plainName, log, format);
    if (importPath !== LOOSE_FILES) this.module = importPath;
  }

  get isFromToolchain(): boolean {
    return this.importPath !== undefined && isFromToolchain(this.importPath);
  }

  get aliases(): string[] {
    if (symbolOf(this.name) !== this.name) return [];
    // If there is no assembly to tell the package, it may be `main`.
    const paths = [this.importPath, this.symbolPath ?? (this.isFromToolchain ? undefined : 'main')];
    const known = paths.filter((path) => path !== undefined);
    const spellings = spellingsOf(this.plainName, known);
    return this.askedFor === undefined ? spellings : [...spellings, this.askedFor];
  }
}

/**
 * Lists and names the functions of a log. `GOSSAFUNC=main` prints the `main` of every package, the runtime's too. The
 * one most likely meant gets the plain name and is listed first: the user's rather than the standard library's, and
 * otherwise the latest, since a package is compiled after its imports. The others are qualified by their packages.
 */
export class GoFunctions {
  private readonly byPlainName = new Map<string, GoFunction>();

  constructor(private readonly log: LogBuilder) {}

  add(source: GoFunction): void {
    const { log } = this;
    const namesake = this.byPlainName.get(source.plainName);
    if (!namesake?.importPath || !source.importPath || namesake.importPath === source.importPath) {
      source.name = log.uniqueName(source.plainName);
      log.list(source);
      if (!namesake) this.byPlainName.set(source.plainName, source);
      return;
    }
    const wins = namesake.isFromToolchain || !source.isFromToolchain;
    const loser = wins ? namesake : source;
    loser.name = log.uniqueName(`${loser.importPath}.${loser.plainName}`);
    for (const each of [namesake, source]) each.module = each.importPath;
    log.list(source, wins ? log.functions.indexOf(namesake) : undefined);
    if (wins) this.byPlainName.set(source.plainName, source);
  }
}

/** An instruction of the assembly: its opcode, and the symbol that it names. */
export const ASSEMBLY = /^\s*(?:[vb]\d+\s+)?\d{5} \(.*?\)\s+(\S+)(?:\s+(.*)\(SB\))?/;

/** Sets a function's package from a match of `ASSEMBLY`, if that is its `TEXT` instruction. */
export function readSymbol(instruction: RegExpExecArray | null, source: GoFunction | undefined): void {
  const [, opcode, symbol] = instruction ?? [];
  // Before Go 1.19, the package being compiled is written `""`.
  if (source && opcode === 'TEXT' && symbol && !symbol.startsWith('""'))
    source.symbolPath = splitSymbol(decode(symbol)).path;
}
