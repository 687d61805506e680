import { aliasesInLine, aliasesInValue, aliasesOf, aliasesUsedBy, inPrintedOrder } from '../ir/aliases.js';
import { type AliasDefinition, alias, type Body, type Part, spelledOut } from '../ir/body.js';
import { append } from '../ir/collections.js';
import { DELETED_PREFIX } from '../ir/names.js';
import { withoutMarks, withoutQualifiers } from '../ir/qualifiers.js';
import type { Diff } from './diff.js';

/** An alias that the lines of a diff use. */
export interface AliasUse {
  readonly definition: AliasDefinition;
  /** Whether only old lines use it, only new ones, or both. */
  readonly side: 'before' | 'after' | 'both';
  /** The index of the first change that uses it. */
  readonly first: number;
}

const mapAliases = (body: Body, map: (definition: AliasDefinition, identity: string) => Part | undefined): Body => ({
  ...body,
  parts: body.parts.map(
    (part) =>
      (typeof part === 'object' && part.kind === 'alias' && part.definition && map(part.definition, part.identity)) ||
      part,
  ),
});

/** An old line with those aliases spelled out that its new version has inline, as a dump of a nested operation does. */
function inlinedAsIn(before: Body, after: Body | undefined): Body {
  if (!after || aliasesInLine(after).length > 0) return before;
  const said = withoutQualifiers(spelledOut(after.parts));
  return mapAliases(before, (definition, identity) =>
    said.includes(withoutQualifiers(identity)) ? withoutMarks(definition.identity) : undefined,
  );
}

/**
 * The aliases in the lines of a diff. Each dump numbers them anew, so they are known by what they stand for. As with
 * values, old lines use the names at the end of the diff, and one that is gone has a prefix if its name was reused.
 */
export class DiffAliases {
  /** One that only old lines use stands right before the one that took its place. */
  readonly uses: readonly AliasUse[];
  /** These three are by identity. */
  private readonly found = new Map<string, AliasUse>();
  private readonly partners = new Map<string, AliasDefinition>();
  private readonly namesAtEnd = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor({ from, to, changes }: Diff) {
    for (const [index, { before, after }] of from.traits.aliases || to.traits.aliases ? changes.entries() : []) {
      const old = before && inlinedAsIn(before, after);
      if (old) this.note(old, 'before', index);
      if (after) this.note(after, 'after', index);
      if (old && after) this.pair(aliasesInLine(old), aliasesInLine(after));
    }
    // In the middle of a pass a name may have two meanings, and the one in the new lines keeps it.
    const inNewLines = [...this.found.values()].flatMap(({ side, definition }) =>
      side === 'before' ? [] : definition,
    );
    for (const { name, identity } of this.found.size > 0 ? [...inNewLines, ...aliasesOf(to)] : []) {
      if (!this.taken.has(name) && !this.namesAtEnd.has(identity)) this.namesAtEnd.set(identity, name);
      this.taken.add(name);
    }
    this.uses = this.ordered();
  }

  nameOf({ name, identity }: AliasDefinition): string {
    return this.namesAtEnd.get(identity) ?? (this.taken.has(name) ? name[0] + DELETED_PREFIX + name.slice(1) : name);
  }

  /** The alias that first took this one's place in a line, or whose place this one first took. */
  partnerOf({ identity }: AliasDefinition): AliasDefinition | undefined {
    return this.partners.get(identity);
  }

  /** An old line under the names at the end of the diff. */
  renamed(before: Body, after: Body | undefined): Body {
    if (aliasesInLine(before).length === 0) return before;
    return mapAliases(inlinedAsIn(before, after), (definition, identity) =>
      alias(this.nameOf(definition), identity, definition),
    );
  }

  private note(body: Body, side: 'before' | 'after', index: number): void {
    for (const definition of aliasesUsedBy([body])) {
      const known = this.found.get(definition.identity);
      if (!known) this.found.set(definition.identity, { definition, side, first: index });
      else if (known.side !== side && known.side !== 'both')
        this.found.set(definition.identity, {
          definition: side === 'after' ? definition : known.definition,
          side: 'both',
          first: known.first,
        });
    }
  }

  private pair(olds: readonly AliasDefinition[], news: readonly AliasDefinition[]): void {
    if (olds.length !== news.length) return;
    const { partners } = this;
    olds.forEach((old, at) => {
      const fresh = news[at];
      if (old.identity === fresh.identity || (partners.has(old.identity) && partners.has(fresh.identity))) return;
      partners.set(old.identity, partners.get(old.identity) ?? fresh);
      partners.set(fresh.identity, partners.get(fresh.identity) ?? old);
      this.pair(aliasesInValue(old), aliasesInValue(fresh));
    });
  }

  private ordered(): AliasUse[] {
    const { found } = this;
    const all = inPrintedOrder([...found.values()].map(({ definition }) => definition)).map(
      ({ identity }) => found.get(identity) as AliasUse,
    );
    const replacedBy = new Map<AliasUse, AliasUse[]>();
    const staying = all.filter((use) => {
      const partner = use.side === 'before' ? this.partnerOf(use.definition) : undefined;
      const successor = partner && found.get(partner.identity);
      if (successor) append(replacedBy, successor, use);
      return !successor;
    });
    return staying.flatMap((use) => [...(replacedBy.get(use) ?? []), use]);
  }
}
