/** What each name means in one dump. Blocks and values have separate names, so a label and a value may both be `3`. */

import { cached } from '../../ir/collections.js';
import { NameKind, type Node, SnapshotBuilder } from '../../match/snapshot.js';
import type { Grammar } from './grammar.js';
import type { Line, Name } from './line.js';
import type { Outline } from './outline.js';
import { isIn } from './spans.js';

/** A name that a line defines or uses. */
export interface Meaning {
  readonly node: Node;
  readonly isBlock: boolean;
}

/** The spelling of a name without its numbers, such as `%bb` for `%bb12`. */
const stemOf = ({ sigil, text }: Name): string => sigil + text.replace(/\d+/g, '');

export class Scope {
  readonly builder: SnapshotBuilder;
  /** The first definition of each name. */
  private readonly labels = new Map<string, Name>();
  private readonly definitions = new Map<string, Name>();
  /** The references in the signature and in labels that define a value. */
  private readonly parameters = new Set<Name>();
  private readonly blocks = new Map<string, Meaning>();
  private readonly values = new Map<string, Meaning>();
  private blockStems: Set<string> | undefined;

  /** `outside` has the names that the dump defines around the function. */
  constructor(
    private readonly grammar: Grammar,
    { signature, blocks }: Outline,
    private readonly outside: ReadonlySet<string>,
  ) {
    const { namesLast } = grammar;
    this.builder = new SnapshotBuilder((name) =>
      (typeof namesLast === 'boolean' ? namesLast : isIn(namesLast, name)) ? NameKind.Permanent : NameKind.Positional,
    );
    const headers = [...signature, ...blocks.flatMap(({ label }) => label ?? [])];
    for (const line of headers) this.declare(line);
    for (const { instructions } of blocks)
      for (const lines of instructions) for (const line of lines) this.declare(line);
    for (const name of grammar.parameter ? [] : headers.flatMap(({ names }) => names)) {
      if (name.kind !== 'reference' || this.isLabel(name) || this.isExternal(name)) continue;
      this.parameters.add(name);
      if (!this.definitions.has(name.text)) this.definitions.set(name.text, name);
    }
  }

  /** The sigil of the first value that is used, as `#` in `12: Add(#3, #4)`. */
  sigil: string | undefined;

  defines(name: Name): boolean {
    return (
      name.kind === 'definition' || name.kind === 'label' || (name.kind === 'reference' && this.parameters.has(name))
    );
  }

  /** Undefined if the name is only text. */
  meaningOf(name: Name, line: Line): Meaning | undefined {
    const { kind, text } = name;
    if (kind === 'block' && !this.labels.has(text) && this.isExternal(name)) return undefined;
    if (kind === 'label' || kind === 'block') return this.block(text);
    if (kind === 'definition') return this.value(text);
    if (this.isLabel(name)) return this.block(text);
    if (!this.definitions.has(text)) {
      if (this.isExternal(name)) return undefined;
      if ((line.isJump || line.isPhi) && this.resemblesLabel(name)) return this.block(text);
    }
    this.sigil ??= name.sigil;
    return this.value(text);
  }

  block(name: string): Meaning {
    return this.blocks.get(name) ?? this.create(this.blocks, name);
  }

  private value(name: string): Meaning {
    return this.values.get(name) ?? this.create(this.values, name);
  }

  private create(table: Map<string, Meaning>, name: string): Meaning {
    return cached(table, name, () => ({ node: this.builder.create(name), isBlock: table === this.blocks }));
  }

  private declare({ names }: Line): void {
    for (const name of names) {
      const table = name.kind === 'label' ? this.labels : name.kind === 'definition' ? this.definitions : undefined;
      if (table && !table.has(name.text)) table.set(name.text, name);
    }
  }

  /** Where a block and a value have one name, the sigil tells them apart. */
  private isLabel({ text, sigil }: Name): boolean {
    const label = this.grammar.blockReference ? undefined : this.labels.get(text);
    if (!label) return false;
    const value = this.definitions.get(text);
    return !value || (sigil === label.sigil && sigil !== value.sigil);
  }

  private isExternal({ text }: Name): boolean {
    return this.outside.has(text) || isIn(this.grammar.external, text);
  }

  /** Whether a name that nothing defines is spelled as the labels are, and as no value is. */
  private resemblesLabel(name: Name): boolean {
    if (this.grammar.blockReference) return false;
    if (!this.blockStems) {
      const spellings = (names: Map<string, Name>): string[] =>
        [...names.values()].flatMap((each) => [stemOf(each), each.sigil]);
      this.blockStems = new Set(spellings(this.labels));
      for (const spelling of ['', ...spellings(this.definitions)]) this.blockStems.delete(spelling);
    }
    return this.blockStems.has(stemOf(name)) || this.blockStems.has(name.sigil);
  }
}
