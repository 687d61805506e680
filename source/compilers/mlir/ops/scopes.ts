/**
 * Resolves the names of values and blocks. The hard part is to tell the region arguments that an operation's own text
 * defines, as in `scf.for %i = %a`, from its operands, since each operation has its own syntax for them.
 */
import { cached } from '../../../ir/collections.js';
import type { Node, SnapshotBuilder } from '../../../match/snapshot.js';
import { hasPlainParameters } from './dialects.js';
import type { Token } from './tokens.js';
import type { Operation, TreeBlock } from './tree.js';

/** The names of one region. A name may be used before the line that defines it, so all are entered first. */
export class Scope {
  private readonly values = new Map<string, Node>();
  private readonly blocks = new Map<string, Node>();
  /** The values whose definitions have been reached. */
  readonly reached = new Set<Node>();

  constructor(
    private readonly builder: SnapshotBuilder,
    private readonly outer: Scope | undefined,
  ) {}

  /** Whether neither this region nor one around it has a value. */
  get isEmpty(): boolean {
    return this.values.size === 0 && (this.outer?.isEmpty ?? true);
  }

  /** False if the region has the name already. */
  enter(name: string): boolean {
    if (this.values.has(name)) return false;
    this.values.set(name, this.builder.create(name));
    return true;
  }

  /** The value that a line of this region defines. A second definition of the same name is another value. */
  defined(name: string): Node {
    const entered = this.values.get(name);
    const node = entered && !this.reached.has(entered) ? entered : this.builder.create(name);
    this.reached.add(node);
    return node;
  }

  find(name: string): Node | undefined {
    return this.values.get(name) ?? this.outer?.find(name);
  }

  /** The value that a use means: `%4` alone is the first of a group, and `%4#0` may be the only result. */
  used(name: string): Node | undefined {
    const { values } = this;
    return values.get(`${name}#0`) ?? values.get(name) ?? values.get(name.replace(/#0$/, '')) ?? this.outer?.used(name);
  }

  /** Whether a value of that name has been defined above, in this region or around it. */
  sees(name: string): boolean {
    const own = this.values.get(name);
    return (own !== undefined && this.reached.has(own)) || this.outer?.sees(name) === true;
  }

  block(name: string): Node {
    return cached(this.blocks, name, () => this.builder.create(name));
  }
}

export const nameOf = ({ text }: Token): string => text.slice(1);

/** Whether the value at `at` reads `%i = ...`, `%i loc(...) = ...` or `%i: index`. An operand has a space before its colon. */
function isDeclaredAt(tokens: readonly Token[], at: number): boolean {
  const next: Token | undefined = tokens[at + (tokens[at + 1]?.kind === 'location' ? 2 : 1)];
  return next?.text === '=' || (next?.text === ':' && next.space === '');
}

/** Whether the first mention of a name in a region is a use. Undefined if there is none. */
function beginsWithUse(blocks: readonly TreeBlock[], name: string): boolean | undefined {
  for (const { label, operations } of blocks) {
    if (label.some(({ text }) => text === name)) return false;
    for (const { pieces, regions, nameAt } of operations) {
      for (const [index, piece] of pieces.entries()) {
        const at = piece.findIndex(({ text }) => text === name);
        if (at >= 0) return index === 0 && at < nameAt ? false : !(index < regions.length && isDeclaredAt(piece, at));
        const inside = beginsWithUse(regions[index] ?? [], name);
        if (inside !== undefined) return inside;
      }
    }
  }
  return undefined;
}

/** The values that some of an operation's tokens define for the region after them, as in `scf.for %i = ...`. */
export function parametersIn(
  opcode: string,
  tokens: readonly Token[],
  region: readonly TreeBlock[],
  scope: Scope,
): Token[] {
  // MLIR never prints a region's argument as a bare number such as `%0`, but a hand-written file may.
  const mayDefine = ({ text }: Token): boolean =>
    !hasPlainParameters(opcode) && (!/^%\d+$/.test(text) || beginsWithUse(region, text) === true);
  const found = new Map<string, Token>();
  let depth = 0;
  tokens.forEach((token, at) => {
    depth += token.text === '(' ? 1 : token.text === ')' ? -1 : 0;
    if (token.kind !== 'value' || found.has(token.text) || token.text.includes('#') || scope.sees(nameOf(token)))
      return;
    const isInitialValue = tokens[at - 1]?.text === '=' && found.has(tokens[at - 2]?.text);
    // What is defined further down is an operand, unless the text plainly declares another of that name.
    const mayBeOperand = isInitialValue || scope.find(nameOf(token)) !== undefined;
    if (isDeclaredAt(tokens, at) || (!mayBeOperand && (depth > 0 || mayDefine(token)))) found.set(token.text, token);
  });
  return [...found.values()];
}

/** The tokens that name an argument which the region's label defines, as in `map_entries(%0 -> %arg0 : i32) {`. */
export function repeatedIn(tokens: readonly Token[], [entry]: readonly TreeBlock[], scope: Scope): Token[] {
  const names = new Set(entry?.label.map(({ text }) => text));
  return tokens.filter((token) => token.kind === 'value' && names.has(token.text) && !scope.find(nameOf(token)));
}

/** The parameters of earlier regions that a later region uses too, as the body of `stablehlo.while` uses its condition's. */
export const sharedWith = (region: readonly TreeBlock[], earlier: readonly Token[]): Token[] =>
  earlier.filter(({ text }) => beginsWithUse(region, text));

/**
 * The names that a declaration gives its arguments, as in `vm.import @wait(%ticks : i32)`. It has no body, so they
 * name no values. A call looks much the same, but has values in scope.
 */
export function declaredIn(
  { pieces: [tokens], regions, nameAt }: Operation,
  scope: Scope,
  isInModule: boolean,
): Set<Token> {
  const first = tokens.find(({ kind }) => kind !== 'word');
  const isDeclaration =
    regions.length === 0 && nameAt === 0 && first?.kind === 'symbol' && (isInModule || scope.isEmpty);
  const isArgument = (token: Token, at: number): boolean =>
    token.kind === 'value' &&
    tokens[at + 1]?.text === ':' &&
    (tokens[at + 1].space === '' || !scope.find(nameOf(token)));
  return new Set(isDeclaration ? tokens.filter(isArgument) : []);
}
