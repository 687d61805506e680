/**
 * Inside an attribute, MLIR leaves out the name of another where the syntax implies it: `base = <id = "x">`. An alias
 * in that place is defined with the name. So such a name is never compared.
 */
import { type Token, tokensOf } from './tokens.js';

const namesAttribute = ({ kind, text }: Token, next: Token | undefined): boolean =>
  kind === 'named' && text[0] === '#' && next?.text === '<' && next.space === '';

/** Follows the tokens of a line into attributes and out of them. */
export class AttributeDepth {
  /** The angle brackets that are open, from the outermost attribute on. */
  private depth = 0;
  private opens = false;

  get isInside(): boolean {
    return this.depth > 0;
  }

  /** Takes the next token, and says whether it is the name of an attribute inside another. */
  isInnerName(token: Token, next: Token | undefined): boolean {
    if (token.text === '<' && (this.opens || this.isInside)) this.depth++;
    else if (token.text === '>' && this.isInside) this.depth--;
    this.opens = namesAttribute(token, next);
    return this.opens && this.isInside;
  }
}

/** What a use of an alias is compared by. */
export function comparable(expansion: string, isInside: boolean): string {
  if (!expansion.includes('#')) return expansion;
  const depth = new AttributeDepth();
  const tokens = tokensOf(expansion);
  const isDropped = (token: Token, at: number): boolean =>
    depth.isInnerName(token, tokens[at + 1]) || (isInside && namesAttribute(token, tokens[at + 1]));
  return tokens.map((token, at) => token.space + (isDropped(token, at) ? '' : token.text)).join('');
}
