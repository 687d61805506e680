/** Turns the tree of one function into a snapshot's nodes, resolving names by scope. */

import type { Omissions } from '../../../dumps/omissions.js';
import { LIMITS } from '../../../input/limits.js';
import { alias, Flag, Role } from '../../../ir/body.js';
import type { Location } from '../../../ir/location.js';
import { inRegion, REGION } from '../../../ir/regions.js';
import {
  NameKind,
  type Node,
  type OpenBody,
  type Shapes,
  type Snapshot,
  SnapshotBuilder,
} from '../../../match/snapshot.js';
import { declaredIn, nameOf, parametersIn, repeatedIn, sharedWith } from './parameters.js';
import { Scope } from './scopes.js';
import type { LineText } from './text.js';
import type { Token } from './tokens.js';
import type { Operation, TreeBlock } from './tree.js';

export const GENERIC = 'generic form';
/** Printed with no dialect wherever they stand. */
const BUILTIN = /^(?:module|unrealized_conversion_cast)$/;

export interface Surroundings {
  readonly shapes: Shapes;
  readonly omissions: Omissions;
  text(indent: number): LineText;
  locate(text: string): Location | undefined;
}

/** An operation whose regions are being written. */
interface Holder {
  readonly opcode: string;
  /** Undefined for the function itself. */
  readonly node: Node | undefined;
  readonly notation: string | undefined;
}

const notationOf = ({ pieces, nameAt }: Operation): string | undefined =>
  pieces[0][nameAt].kind === 'string' ? GENERIC : undefined;
const valuesIn = (tokens: readonly Token[]): Token[] => tokens.filter(({ kind }) => kind === 'value');

/** An operation of its holder's dialect may be printed without that, as `return` is in a `func.func`. */
function opcodeOf({ pieces, nameAt }: Operation, holder: Holder | undefined): string {
  const { kind, text } = pieces[0][nameAt];
  if (kind === 'string') return text.slice(1, -1);
  if (text.includes('.')) return text;
  return `${BUILTIN.test(text) || !holder ? 'builtin' : holder.opcode.split('.')[0]}.${text}`;
}

/** For the token at `at` among an operation's results: `4#0` and `4#1` for `%4:2`, and none for `%4`. */
function membersOf(tokens: readonly Token[], at: number): string[] {
  const count = tokens[at + 1].text === ':' ? Math.min(LIMITS.results, Number(tokens[at + 2].text)) : 0;
  return Array.from({ length: count }, (_, index) => `${nameOf(tokens[at])}#${index}`);
}

function resultNames({ pieces: [tokens], nameAt }: Operation): string[] {
  return tokens
    .slice(0, nameAt)
    .flatMap((token, at) => (token.kind === 'value' ? [...membersOf(tokens, at), nameOf(token)] : []));
}

const withPlainText = (operation: Operation, tokens: ReadonlySet<Token>): Operation => ({
  ...operation,
  pieces: operation.pieces.map((piece) =>
    piece.map((token) => (tokens.has(token) ? { ...token, kind: 'word' } : token)),
  ),
});

export class FunctionWriter {
  readonly builder = new SnapshotBuilder(() => NameKind.Positional);
  /** The uses that no scope around them has a value for. */
  private readonly strays: { name: string; references: Node[]; at: number }[] = [];
  private isGeneric = false;

  constructor(private readonly around: Surroundings) {}

  write(operation: Operation): Snapshot['signature'] {
    const holder = { opcode: opcodeOf(operation, undefined), node: undefined, notation: notationOf(operation) };
    this.isGeneric = holder.notation !== undefined;
    const text = this.operationText(operation, holder, new Scope(this.builder, undefined));
    this.resolveStrays();
    const body = this.open(text, holder.opcode, holder.notation);
    return { body, brief: this.brief(body), named: true };
  }

  private open(
    { parts, references }: LineText,
    opcode: string,
    notation: string | undefined,
    kind: 'plain' | 'terminator' | 'unlabelled' = 'plain',
  ): OpenBody {
    return { shape: this.around.shapes.of(opcode, kind, parts, notation), references };
  }

  /** The arguments and results: what stands between the function's name and its attributes or body. */
  private brief({ shape, references }: OpenBody): OpenBody {
    const start = shape.parts.findIndex((part) => typeof part === 'object' && part.kind === 'link') + 1;
    const parts =
      start > 0 && !shape.notation ? shape.parts.slice(start, Math.max(start, shape.parts.indexOf(REGION))) : [];
    const cut = parts.findIndex(
      (part, at) => typeof part === 'string' && (part.includes(' attributes {') || at === parts.length - 1),
    );
    const kept =
      cut < 0 ? parts : [...parts.slice(0, cut), (parts[cut] as string).replace(/ attributes \{.*|\s*\{$/s, '')];
    const skipped = shape.parts.slice(0, start).filter((part) => typeof part === 'number').length;
    const count = kept.filter((part) => typeof part === 'number').length;
    return { shape: this.around.shapes.of('', 'plain', kept), references: references.slice(skipped, skipped + count) };
  }

  private operation(operation: Operation, outer: Holder, block: Node, scope: Scope): void {
    const node = this.builder.create(undefined);
    const holder = { opcode: opcodeOf(operation, outer), node, notation: notationOf(operation) };
    const declared = declaredIn(operation, scope, outer.opcode === 'builtin.module');
    const text = this.operationText(declared.size > 0 ? withPlainText(operation, declared) : operation, holder, scope);
    const branches = operation.pieces.some((piece) => piece.some(({ kind }) => kind === 'block'));
    const { shape, references } = this.open(text, holder.opcode, holder.notation, branches ? 'terminator' : 'plain');
    this.builder.addInstruction(node, shape, references, block);
    const last = operation.pieces[operation.pieces.length - 1].findLast(({ kind }) => kind !== 'comment');
    if (last?.kind === 'location') node.location = this.around.locate(last.text);
  }

  /** Writes an operation's regions, and returns its own text. */
  private operationText(operation: Operation, holder: Holder, scope: Scope): LineText {
    const { pieces, regions, nameAt } = operation;
    const text = this.around.text(operation.indent);
    const head = pieces[0];
    for (let at = 0; at <= nameAt; at++) {
      const token = head[at];
      if (token.kind === 'value') {
        for (const member of membersOf(head, at)) text.refer(scope.defined(member), Role.Definition | Flag.Unprinted);
        text.space(token, at === 0);
        text.refer(scope.defined(nameOf(token)), Role.Definition, '%');
      } else {
        text.space(token, at === 0);
        text.add(
          at === nameAt && token.kind === 'word' && token.text !== holder.opcode
            ? alias(token.text, holder.opcode)
            : token.text,
        );
      }
    }
    const earlier = new Map<string, Token>();
    pieces.forEach((piece, index) => {
      const tokens = index === 0 ? piece.slice(nameAt + 1) : piece;
      const region: TreeBlock[] | undefined = regions[index];
      const isUnlabelled = region && !region[0]?.label.length && !holder.notation;
      const own = isUnlabelled ? parametersIn(holder.opcode, tokens, region, scope) : [];
      const shared = isUnlabelled && own.length === 0 && holder.node ? sharedWith(region, [...earlier.values()]) : [];
      const parameters = [...shared, ...own];
      for (const token of own) earlier.set(token.text, token);
      const inner = region && this.scopeOf(region, parameters, scope);
      const nodes = new Map(parameters.map((token) => [token, (inner as Scope).defined(nameOf(token))]));
      const named = new Map(nodes);
      for (const token of region && holder.node ? repeatedIn(tokens, region, scope) : [])
        named.set(token, inner?.find(nameOf(token)) as Node);
      this.writeTokens(tokens, text, scope, named, holder.node ? Role.Mention : Role.Definition, index > 0);
      if (!region || !inner) return;
      const handedOver = this.region(region, holder, index, inner, holder.node ? [...nodes.values()] : []);
      for (const node of handedOver) text.refer(node, Role.Definition | Flag.Unprinted);
      text.add(REGION);
    });
    return text;
  }

  /** A region's scope, with all the names that it defines. */
  private scopeOf(blocks: readonly TreeBlock[], parameters: readonly Token[], outer: Scope): Scope {
    const scope = new Scope(this.builder, outer);
    for (const token of parameters) scope.enter(nameOf(token));
    for (const { label, operations } of blocks)
      for (const name of [...valuesIn(label).map(nameOf), ...operations.flatMap(resultNames)])
        if (!scope.enter(name)) this.around.omissions.duplicate(`%${name}`);
    return scope;
  }

  private writeTokens(
    tokens: readonly Token[],
    text: LineText,
    scope: Scope,
    parameters: ReadonlyMap<Token, Node>,
    parameterRole: Role,
    isAfterRegion: boolean,
  ): void {
    let isInArguments = false;
    tokens.forEach((token, at) => {
      const parameter = parameters.get(token);
      if (token.kind === 'block') {
        text.space(token, false);
        text.refer(scope.block(nameOf(token)), Role.Successor, '^');
        isInArguments = tokens[at + 1]?.text === '(';
      } else if (token.kind !== 'value') {
        text.token(token, tokens[at - 1], tokens[at + 1], isAfterRegion && at === 0);
        isInArguments &&= token.text !== ':' && token.text !== ')';
      } else {
        text.space(token, false);
        const isPassed = isInArguments || (tokens[at - 1]?.text === '=' && parameters.has(tokens[at - 2]));
        if (parameter) text.refer(parameter, parameterRole, '%');
        else this.use(nameOf(token), text, scope, Role.Value | (isPassed ? Flag.Passed : 0));
      }
    });
  }

  private use(name: string, text: LineText, scope: Scope, role: number): void {
    const node = scope.used(name);
    if (!node) this.strays.push({ name, references: text.references, at: text.references.length });
    text.refer(node as Node, role, '%');
  }

  /** A use outside its value's region is of that value, if only one has the name. Any other is of a value that is not defined. */
  private resolveStrays(): void {
    if (this.strays.length === 0) return;
    const only = new Map<string | undefined, Node | undefined>();
    for (const node of this.builder.nodes)
      if (node.kind === 'value') only.set(node.name, only.has(node.name) ? undefined : node);
    for (const { name, references, at } of this.strays) references[at] = only.get(name) ?? this.builder.named(name);
  }

  /** Returns the function's arguments, if it is the label of its entry block that names them. */
  private region(
    written: readonly TreeBlock[],
    holder: Holder,
    index: number,
    scope: Scope,
    parameters: readonly Node[],
  ): Node[] {
    // A terminator that says nothing is not printed, which may leave a block with no text at all.
    const blocks = written.length > 0 || holder.notation ? written : [{ label: [], operations: [] }];
    const handedOver: Node[] = [];
    blocks.forEach(({ label, operations }, position) => {
      const text = this.around.text(label[0]?.space.length ?? 0);
      const named = scope.block(
        label.length > 0 ? nameOf(label[0]) : blocks.some((each) => each.label[0]?.text === '^bb0') ? 'entry' : 'bb0',
      );
      if (named.kind === 'block') this.around.omissions.duplicate(label[0].text);
      const block = named.kind === 'block' ? this.builder.create(named.name) : named;
      text.refer(block, Role.Definition, '^');
      const isFunctionEntry = !holder.node && index === 0 && position === 0;
      label.slice(1).forEach((token, at, rest) => {
        if (token.kind !== 'value') {
          text.token(token, rest[at - 1], rest[at + 1], false);
          return;
        }
        const node = scope.defined(nameOf(token));
        text.space(token, false);
        text.refer(node, isFunctionEntry ? Role.Mention : Role.Definition, '%');
        if (isFunctionEntry) handedOver.push(node);
      });
      if (label.length === 0) {
        for (const [at, node] of parameters.entries()) text.refer(node, Role.Definition, at === 0 ? '(%' : ', %');
        text.add(parameters.length > 0 ? '):' : ':');
      }
      if (holder.node) text.refer(holder.node, Role.Parent);
      if (holder.node || index > 0) text.add(inRegion(index));
      const notation = this.isGeneric ? GENERIC : undefined;
      const { shape, references } = this.open(text, '', notation, label.length > 0 ? 'plain' : 'unlabelled');
      this.builder.addBlock(block, shape, references);
      for (const operation of operations) this.operation(operation, holder, block, scope);
    });
    return handedOver;
  }
}
