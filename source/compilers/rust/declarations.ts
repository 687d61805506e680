import { LocationPool } from '../../dumps/location-pool.js';
import { append, cached } from '../../ir/collections.js';
import type { Location } from '../../ir/location.js';

interface Local {
  readonly type: string;
  /** Where it is declared; empty in a dump with no spans. */
  readonly span: string;
}

/** A variable of the source that is kept in a part of a local, as a closure's or a coroutine's are: `((*_1).0: u32)`. */
interface NamedPlace {
  /** The text of the place on either side of the local: `((*` and `).0: u32)`. */
  readonly before: string;
  readonly after: string;
  readonly name: string;
}

interface Scope {
  readonly indent: number;
  readonly isInlined: boolean;
  readonly inlinedAt: Location | undefined;
}

const LET = /^let (?:mut )?(_\d+): (.*?)(?: as UserTypeProjection \{.*)?;$/;
const DEBUG = /^debug ([^\s(]+) => ([(*]*)(_\d+)(.*);$/;
const SCOPE = /^scope (\d+)( \(inlined .*\))?(?: \(unsafe\))? \{$/;
const SPAN = /^(.*):(\d+):(\d+): \d+:\d+/;

/** Reads each span once, as every dump of a body repeats them. */
export class Locations {
  private readonly pool = new LocationPool();
  private readonly byCall = new Map<Location | undefined, Map<string, Location | undefined>>();

  at(span: string, inlinedAt: Location | undefined): Location | undefined {
    const siblings = cached(this.byCall, inlinedAt, () => new Map());
    return cached(siblings, span, () => {
      const [, file, line, column] = SPAN.exec(span) ?? [];
      if (file === undefined) return undefined;
      return this.pool.of({ file, line: Number(line), column: Number(column), inlinedAt });
    });
  }
}

/** What stands between a body's signature and its first block. */
export class Declarations {
  readonly locals = new Map<string, Local>();
  readonly places = new Map<string, NamedPlace[]>();
  /** For each local, its names in the function's own source, and in what was inlined. */
  private readonly names = { own: new Map<string, string[]>(), inlined: new Map<string, string[]>() };
  private readonly ownNames = new Set<string>();
  private readonly scopes = new Map<string, Scope>();
  private readonly open: Scope[] = [];

  constructor(private readonly locations: Locations) {}

  /** False if the line is no declaration. */
  read(code: string, indent: number, span: string): boolean {
    const { open } = this;
    while (open.length > 0 && open[open.length - 1].indent >= indent) open.pop();
    const around = open.at(-1);
    const local = LET.exec(code);
    if (local) this.locals.set(local[1], { type: local[2], span });
    const debug = DEBUG.exec(code);
    if (debug) {
      const [, name, before, base, after] = debug;
      if (before + after !== '') append(this.places, base, { before, after, name });
      else append(around?.isInlined ? this.names.inlined : this.names.own, base, name);
      if (!around?.isInlined) this.ownNames.add(name);
    }
    const scope = SCOPE.exec(code);
    if (scope) {
      const call = scope[2] ? this.locations.at(span, around?.inlinedAt) : undefined;
      open.push({ indent, inlinedAt: call ?? around?.inlinedAt, isInlined: Boolean(scope[2] || around?.isInlined) });
      this.scopes.set(scope[1], open[open.length - 1]);
    }
    return local !== null || scope !== null || code === '}' || /^(?:debug|coverage) /.test(code);
  }

  locate(scope: string, span: string): Location | undefined {
    return this.locations.at(span, this.scopes.get(scope)?.inlinedAt);
  }

  /** The name to show beside a local. */
  nameOf(local: string): string | undefined {
    return (this.names.own.get(local) ?? this.names.inlined.get(local))?.[0];
  }

  /** The source names that select a local. The function's variables hide those of inlined callees. */
  namesOf(local: string): string[] {
    const inlined = this.names.inlined.get(local)?.filter((name) => !this.ownNames.has(name));
    return [...(this.names.own.get(local) ?? []), ...(inlined ?? [])];
  }
}
