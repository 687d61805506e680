/** The tokens of a line as the parts of a body. */
import { alias, aside, LINE_BREAK, link, type Part, qualifier } from '../../../ir/body.js';
import type { Node } from '../../../match/snapshot.js';
import { globalName } from '../../llvm/lexical.js';
import type { Aliases } from './aliases.js';
import type { DistinctNumbers } from './distinct.js';
import type { Token } from './tokens.js';

/** After one of these, a location is the value of an attribute, and not the place that an operation is from. */
const BEFORE_ATTRIBUTE = /^[=,([<]$/;

export class LineText {
  readonly parts: Part[] = [];
  readonly references: Node[] = [];

  constructor(
    private readonly indent: number,
    private readonly aliases: Aliases,
    private readonly distinct: DistinctNumbers,
    private readonly keepsLocations: boolean,
  ) {}

  add(part: Part): void {
    const last = this.parts.length - 1;
    if (typeof part === 'string' && typeof this.parts[last] === 'string') this.parts[last] += part;
    else if (part !== '') this.parts.push(part);
  }

  /** `role` may have flags. */
  refer(node: Node, role: number, sigil = ''): void {
    this.add(sigil);
    this.parts.push(role);
    this.references.push(node);
  }

  /** What stands before a token. The first of a line, and a closing brace, have no break before them. */
  space({ space, isFirst }: Token, begins: boolean): void {
    if (isFirst && !begins) this.add(LINE_BREAK);
    // An attribute of several lines keeps its own margin, however deep it stands.
    const isInAttribute = isFirst && this.parts.some((part) => typeof part === 'object' && part.kind === 'qualifier');
    if (isFirst) this.add(isInAttribute ? aside(space.slice(this.indent)) : space.slice(this.indent));
    else if (!begins) this.add(space);
  }

  /** Any token but a value or a block, with what stands before it. */
  token(token: Token, previous: Token | undefined, next: Token | undefined, begins: boolean): void {
    const { kind, text } = token;
    if (kind === 'comment' || (kind === 'location' && !BEFORE_ATTRIBUTE.test(previous?.text ?? ''))) {
      if (kind === 'comment' || this.keepsLocations)
        this.add(aside((token.isFirst ? ' ' : token.space) + text.trimEnd()));
      return;
    }
    this.space(token, begins);
    if (kind === 'named') this.add(next?.text === '<' && next.space === '' ? qualifier(text) : this.named(text));
    else if (kind === 'symbol') this.add(link(text, globalName(text.slice(1))));
    else if (kind === 'location' || kind === 'distinct')
      this.add(alias(text, this.distinct.renumber(this.aliases.identityOf(text))));
    else this.add(text);
  }

  private named(name: string): Part {
    const definition = this.aliases.definitionOf(name);
    if (!definition) return name;
    const identity = this.distinct.renumber(definition.identity);
    return alias(name, identity, this.aliases.namesLocation(name) ? undefined : definition);
  }
}
