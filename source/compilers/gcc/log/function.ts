import { type Log, LoggedFunction } from '../../../dumps/logged-function.js';
import type { Syntax } from '../../../ir/syntax.js';
import { GCC_SYNTAX } from '../syntax.js';
import type { Owner } from './owners.js';

/** What GCC adds to the symbol of a function that it makes from another. */
const CLONE_SUFFIX = /\.(?:part|isra|constprop|_omp_fn|_loopfn|simdclone)\.\d+$/;

export class GccFunction extends LoggedFunction {
  override readonly syntax: Syntax = GCC_SYNTAX;
  readonly aliases: readonly string[];
  cloneOf: string | undefined;

  constructor(
    name: string,
    readonly owner: Owner,
    log: Log,
  ) {
    super(name, log);
    this.aliases = name === owner.symbol ? [owner.name] : [];
  }
}

/** The symbols that a clone may have been made from, the nearest first. A step between may never have had a body. */
export function ancestorsOf(symbol: string): string[] {
  const parent = symbol.replace(CLONE_SUFFIX, '');
  return parent === symbol ? [] : [parent, ...ancestorsOf(parent)];
}
