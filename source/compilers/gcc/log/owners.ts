import type { LogBuilder } from '../../../dumps/log-builder.js';
import { type FunctionFormat, LoggedFunction } from '../../../dumps/logged-function.js';
import type { Store } from '../../../input/store.js';
import { append, dice } from '../../../ir/collections.js';
import { nameIn } from '../gimple/text.js';
import type { PassFile, PrintedBody } from './pass-file.js';

/** What GCC adds to the symbol of a function that it makes from another. */
const CLONE_SUFFIX = /\.(?:part|isra|constprop|_omp_fn|_loopfn|simdclone)\.\d+$/;

export class GccFunction extends LoggedFunction {
  readonly aliases: readonly string[];
  cloneOf: string | undefined;

  constructor(
    readonly owner: Owner,
    log: LogBuilder,
    format: FunctionFormat,
  ) {
    super(log.uniqueName(owner.symbol), log, format);
    this.aliases = this.name === owner.symbol ? [owner.name] : [];
  }
}

/** `f.constprop.0` and `f` for `f.constprop.0.isra.0`. An intermediate clone may never have had a body. */
export function ancestorsOf(symbol: string): string[] {
  const parent = symbol.replace(CLONE_SUFFIX, '');
  return parent === symbol ? [] : [parent, ...ancestorsOf(parent)];
}

/** The function that a body belongs to, before it is listed. */
export interface Owner {
  /** The first symbol that the function had. */
  readonly symbol: string;
  /** The name in a signature or a call. */
  readonly name: string;
}

/**
 * Finds the function of each body. One with no `;; Function` line has only its signature, which overloads and the
 * variants of a constructor may share. It goes to the candidate whose previous body is the most similar.
 */
export class Owners {
  private readonly byIdentity = new Map<string, Owner>();
  private readonly bySignature = new Map<string, Owner[]>();
  /** The last body assigned to each function; until there is one, its first body under a `;; Function` line. */
  private readonly nearest = new Map<Owner, PrintedBody>();

  constructor(
    files: readonly PassFile[],
    private readonly store: Store,
  ) {
    for (const { name, bodies } of files) {
      for (const [at, body] of bodies.entries()) {
        if (name?.pass === 'eipa_sra' && this.hasOtherSignature(body)) bodies[at] = { ...body, section: undefined };
        else this.learn(body);
      }
    }
  }

  /** Before GCC 9, a clone of a C++ function is printed under the name of that function, with other parameters. */
  private hasOtherSignature({ section, signature, isWhole }: PrintedBody): boolean {
    const owner = section && this.byIdentity.get(section.identity);
    return isWhole && owner !== undefined && !this.bySignature.get(signature)?.includes(owner);
  }

  private learn(body: PrintedBody): void {
    if (!body.section) return;
    const { identity, symbol, name } = body.section;
    const owner = this.byIdentity.get(identity) ?? { symbol, name };
    this.byIdentity.set(identity, owner);
    if (!this.nearest.has(owner)) this.nearest.set(owner, body);
    if (!this.bySignature.get(body.signature)?.includes(owner)) append(this.bySignature, body.signature, owner);
  }

  /** The owner of each body in a file. Call it on the files in order. */
  of({ name, bodies }: PassFile): Owner[] {
    const owners = bodies.map(({ section }) => section && this.byIdentity.get(section.identity));
    const groups = new Map<string, number[]>();
    for (const [at, { signature }] of bodies.entries()) {
      // In a pass's file, two bodies are two functions. A stream has each function many times.
      if (!owners[at] && name) append(groups, signature, at);
      else if (!owners[at]) [owners[at]] = this.choose([bodies[at]]);
      if (owners[at]) this.nearest.set(owners[at], bodies[at]);
    }
    for (const group of groups.values()) {
      for (const [at, owner] of this.choose(group.map((each) => bodies[each])).entries()) {
        owners[group[at]] = owner;
        this.nearest.set(owner, bodies[group[at]]);
      }
    }
    return owners as Owner[];
  }

  /** Assigns bodies with the same signature to distinct functions, the most similar pair first. */
  private choose(bodies: readonly PrintedBody[]): Owner[] {
    const { signature } = bodies[0];
    const candidates = this.bySignature.get(signature) ?? [];
    if (bodies.length === 1 && candidates.length === 1) return candidates;
    const lines = (body: PrintedBody): string[] => [...new Set(this.store.text(body.start, body.end).split('\n'))];
    const known = candidates.map((owner) => lines(this.nearest.get(owner) as PrintedBody));
    const pairs = bodies.flatMap((body, at) => {
      const own = lines(body);
      return candidates.map((owner, index) => ({ at, owner, likeness: dice(own, known[index]) }));
    });
    const chosen: (Owner | undefined)[] = bodies.map(() => undefined);
    for (const { at, owner } of pairs.sort((a, b) => b.likeness - a.likeness))
      if (!chosen[at] && !chosen.includes(owner)) chosen[at] = owner;
    return chosen.map((owner) => owner ?? this.withoutSymbol(signature));
  }

  private withoutSymbol(signature: string): Owner {
    const name = nameIn(signature);
    const owner = { symbol: name, name };
    append(this.bySignature, signature, owner);
    return owner;
  }
}
