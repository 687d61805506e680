import { aliasesInLine, aliasesInValue, aliasesOf, aliasesUsedBy, inPrintedOrder, mapAliases } from '../ir/aliases.js';
import { type AliasDefinition, alias, type Body, comparableText } from '../ir/body.js';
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

/** Expands an old line's aliases where its new version has them inline, as a dump of a nested operation does. */
function expandedAsIn(before: Body, after: Body | undefined): Body {
  if (!after || aliasesInLine(after).length > 0) return before;
  const afterText = withoutQualifiers(comparableText(after.parts));
  return mapAliases(before, (definition, identity) =>
    afterText.includes(withoutQualifiers(identity)) ? withoutMarks(definition.identity) : undefined,
  );
}

/**
 * The aliases in the lines of a diff. Each dump renumbers them, so they are identified by their expansions. As with
 * values, old lines use the names at the end of the diff, and a removed alias whose name was reused gets `old.`.
 */
export class DiffAliases {
  /** An alias that only old lines use comes right before its replacement. */
  readonly uses: readonly AliasUse[];
  /** These three maps are keyed by identity. */
  private readonly found = new Map<string, AliasUse>();
  private readonly partners = new Map<string, AliasDefinition>();
  private readonly namesAtEnd = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor({ from, to, changes }: Diff) {
    for (const [index, { before, after }] of from.traits.aliases || to.traits.aliases ? changes.entries() : []) {
      const old = before && expandedAsIn(before, after);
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

  /** The alias that first replaced this one in a line, or that this one first replaced. */
  partnerOf({ identity }: AliasDefinition): AliasDefinition | undefined {
    return this.partners.get(identity);
  }

  /** An old line under the names at the end of the diff. */
  renamed(before: Body, after: Body | undefined): Body {
    if (aliasesInLine(before).length === 0) return before;
    return mapAliases(expandedAsIn(before, after), (definition, identity) =>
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
