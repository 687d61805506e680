/** The tokens of a line as the parts of a body. */
import { alias, aside, LINE_BREAK, link, type Part } from '../../../ir/body.js';
import type { Node } from '../../../match/snapshot.js';
import { globalName } from '../../llvm/lexical.js';
import type { Aliases } from './aliases.js';
import { AttributeDepth } from './attributes.js';
import type { Token } from './tokens.js';

export class LineText {
  readonly parts: Part[] = [];
  readonly references: Node[] = [];
  private readonly depth = new AttributeDepth();

  constructor(
    private readonly indent: number,
    private readonly aliases: Aliases | undefined,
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
    if (isFirst) this.add(space.slice(this.indent));
    else if (!begins) this.add(space);
  }

  /** Any token but a value or a block, with what stands before it. */
  token(token: Token, next: Token | undefined, begins: boolean): void {
    const { kind, text } = token;
    if (kind === 'comment' || kind === 'location') {
      if (kind === 'comment' || this.keepsLocations)
        this.add(aside((token.isFirst ? ' ' : token.space) + text.trimEnd()));
      return;
    }
    this.space(token, begins);
    const hasParameters = next?.text === '<' && next.space === '';
    const expansion =
      kind === 'named' && !hasParameters ? this.aliases?.identityOf(text, this.depth.isInside) : undefined;
    if (this.depth.isInnerName(token, next)) this.add(aside(text));
    else if (expansion !== undefined) this.add(alias(text, expansion));
    else this.add(kind === 'symbol' ? link(text, globalName(text.slice(1))) : text);
  }
}
