import { LocationPool } from '../../../dumps/location-pool.js';
import type { Location } from '../../../ir/location.js';
import { globalName } from '../../llvm/lexical.js';
import type { Aliases } from './aliases.js';
import { STRING } from './tokens.js';

const PIECE = new RegExp(String.raw`${STRING}(?::\d+(?::\d+)?)?|#[\w$.]+|->|\w+|\S`, 'g');
const PLACE = new RegExp(String.raw`^(${STRING}):(\d+)(?::(\d+))?$`);
/** Call sites nest as deep as inlining does. This keeps a cycle of aliases from filling the stack. */
const DEEPEST = 200;

/** A source position and the call sites that it was inlined through, the innermost first. Empty if it is unknown. */
type Chain = readonly Location[];

/** Reads `loc(...)`. A named location gives the location inside it, and a fused one the first that is known. */
export class Locations {
  private readonly pool = new LocationPool();
  private aliases: Aliases | undefined;
  private readonly chains = new Map<string, Chain>();

  of(text: string, aliases: Aliases): Location | undefined {
    if (aliases !== this.aliases) this.chains.clear();
    this.aliases = aliases;
    let inlinedAt: Location | undefined;
    for (const place of this.chainOf(text, 0).toReversed()) inlinedAt = this.pool.of({ ...place, inlinedAt });
    return inlinedAt;
  }

  private chainOf(text: string, depth: number): Chain {
    const known = this.chains.get(text);
    if (known) return known;
    this.chains.set(text, []);
    const chain = this.read((text.match(PIECE) ?? []).reverse(), depth).slice(0, DEEPEST);
    this.chains.set(text, chain);
    return chain;
  }

  /** Pops one location from `pieces`, which are in reverse order. */
  private read(pieces: string[], depth: number): Chain {
    const piece = pieces.pop();
    if (piece === undefined || depth > DEEPEST) return [];
    if (piece[0] === '#') return this.chainOf(this.aliases?.textOf(piece) ?? '', depth + 1);
    const place = PLACE.exec(piece);
    if (place) return [{ file: globalName(place[1]), line: Number(place[2]), column: Number(place[3] ?? 0) }];
    if (piece === 'fused' && pieces.at(-1) === '<') skipAngles(pieces);
    const closer = pieces.at(-1) === '(' ? ')' : pieces.at(-1) === '[' ? ']' : undefined;
    if (closer === undefined) return [];
    const inner: Chain[] = [];
    for (let separator = pieces.pop(); separator !== undefined && separator !== closer; separator = pieces.pop()) {
      // The end of a range, `to 4:9`, is skipped.
      if (inner.length === 0 || separator === ',' || separator === 'at') inner.push(this.read(pieces, depth + 1));
    }
    if (piece === 'callsite') return inner[0]?.length > 0 ? inner.flat() : [];
    return inner.find(({ length }) => length > 0) ?? [];
  }
}

function skipAngles(pieces: string[]): void {
  let depth = 0;
  do {
    const piece = pieces.pop();
    depth += piece === '<' ? 1 : piece === '>' ? -1 : 0;
  } while (depth > 0 && pieces.length > 0);
}
