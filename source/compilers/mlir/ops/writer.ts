/** Turns the tree of one function into a snapshot's nodes, resolving names by scope. */

import { LineBuilder } from '../../../dumps/line-builder.js';
import type { Omissions } from '../../../dumps/omissions.js';
import { alias, aside, Flag, LINE_BREAK, link, type Part, qualifier, Role } from '../../../ir/body.js';
import { cached } from '../../../ir/collections.js';
import { inRegion, REGION } from '../../../ir/regions.js';
import {
  NameKind,
  type Node,
  type OpenBody,
  type Shapes,
  type Snapshot,
  SnapshotBuilder,
} from '../../../match/snapshot.js';
import { globalName } from '../../llvm/lexical.js';
import type { Aliases } from './aliases.js';
import type { Locations } from './locations.js';
import { declaredIn, nameOf, parametersIn, repeatedIn, Scope, sharedWith } from './scopes.js';
import type { Token } from './tokens.js';
import { MOST_RESULTS, type Operation, type TreeBlock } from './tree.js';

const GENERIC = 'generic form';
/** The operations that are always printed without their dialect. */
const BUILTIN = /^(?:module|unrealized_conversion_cast)$/;
/** After one of these, a location is the value of an attribute, and not the place that an operation is from. */
const BEFORE_ATTRIBUTE = /^[=,([<]$/;
const DISTINCT = /\bdistinct\[(\d+)\]/g;

interface WriterContext {
  readonly shapes: Shapes;
  readonly omissions: Omissions;
  readonly aliases: Aliases;
  readonly locations: Locations;
  readonly debugInfo: boolean | undefined;
  /** Filled in as the function is written. */
  readonly distinctRanks: Map<string, number>;
}

/** An operation whose regions are being written. */
interface Parent {
  readonly opcode: string;
  /** Undefined for the function itself. */
  readonly node: Node | undefined;
  readonly notation: string | undefined;
}

const notationOf = ({ pieces, nameAt }: Operation): string | undefined =>
  pieces[0][nameAt].kind === 'string' ? GENERIC : undefined;
const valuesIn = (tokens: readonly Token[]): Token[] => tokens.filter(({ kind }) => kind === 'value');

/** The full name. An operation may omit the dialect of its parent, as `return` does in a `func.func`. */
function opcodeOf({ pieces, nameAt }: Operation, parent: Parent | undefined): string {
  const { kind, text } = pieces[0][nameAt];
  if (kind === 'string') return text.slice(1, -1);
  if (text.includes('.')) return text;
  return `${BUILTIN.test(text) || !parent ? 'builtin' : parent.opcode.split('.')[0]}.${text}`;
}

/** For the token at `at` among an operation's results: `4#0` and `4#1` for `%4:2`, and none for `%4`. */
function groupMembers(tokens: readonly Token[], at: number): string[] {
  const count = tokens[at + 1].text === ':' ? Math.min(MOST_RESULTS, Number(tokens[at + 2].text)) : 0;
  return Array.from({ length: count }, (_, index) => `${nameOf(tokens[at])}#${index}`);
}

function resultNames({ pieces: [tokens], nameAt }: Operation): string[] {
  return tokens
    .slice(0, nameAt)
    .flatMap((token, at) => (token.kind === 'value' ? [...groupMembers(tokens, at), nameOf(token)] : []));
}

const withPlainText = (operation: Operation, tokens: ReadonlySet<Token>): Operation => ({
  ...operation,
  pieces: operation.pieces.map((piece) =>
    piece.map((token) => (tokens.has(token) ? { ...token, kind: 'word' } : token)),
  ),
});

/** Builds the parts of a `Body` from the tokens of one operation or block label. */
class LineText extends LineBuilder {
  constructor(
    private readonly indent: number,
    private readonly context: WriterContext,
  ) {
    super();
  }

  /** Adds the white space before a token. No line break precedes one that `begins` the operation or closes a region. */
  space({ space, isFirst }: Token, begins: boolean): void {
    if (isFirst && !begins) this.add(LINE_BREAK);
    // An attribute of several lines keeps its own margin, however deep it stands.
    const isInAttribute = isFirst && this.parts.some((part) => typeof part === 'object' && part.kind === 'qualifier');
    if (isFirst) this.add(isInAttribute ? aside(space.slice(this.indent)) : space.slice(this.indent));
    else if (!begins) this.add(space);
  }

  /** Adds any token but a value or a block, with the white space before it. */
  token(token: Token, previous: Token | undefined, next: Token | undefined, begins: boolean): void {
    const { kind, text } = token;
    if (kind === 'comment' || (kind === 'location' && !BEFORE_ATTRIBUTE.test(previous?.text ?? ''))) {
      if (kind === 'comment' || this.context.debugInfo)
        this.add(aside((token.isFirst ? ' ' : token.space) + text.trimEnd()));
      return;
    }
    this.space(token, begins);
    if (kind === 'named') this.add(next?.text === '<' && next.space === '' ? qualifier(text) : this.named(text));
    else if (kind === 'symbol') this.add(link(text, globalName(text.slice(1))));
    else if (kind === 'location' || kind === 'distinct')
      this.add(alias(text, this.renumber(this.context.aliases.identityOf(text))));
    else this.add(text);
  }

  private named(name: string): Part {
    const definition = this.context.aliases.definitionOf(name);
    if (!definition) return name;
    const identity = this.renumber(definition.identity);
    return alias(name, identity, this.context.aliases.namesLocation(name) ? undefined : definition);
  }

  /** Each printing numbers the attributes `distinct[N]<...>` from 0, so they are compared by their order in the function. */
  private renumber(text: string): string {
    const { distinctRanks } = this.context;
    if (!text.includes('distinct[')) return text;
    return text.replace(DISTINCT, (_, printed: string) => {
      const rank = cached(distinctRanks, printed, () => distinctRanks.size);
      return `distinct[${rank} in this function]`;
    });
  }
}

export class FunctionWriter {
  readonly builder = new SnapshotBuilder(() => NameKind.Positional);
  /** The uses whose name is not in scope. */
  private readonly unresolved: { name: string; references: Node[]; at: number }[] = [];
  private isGeneric = false;

  constructor(private readonly context: WriterContext) {}

  write(operation: Operation): Snapshot['signature'] {
    const parent = { opcode: opcodeOf(operation, undefined), node: undefined, notation: notationOf(operation) };
    this.isGeneric = parent.notation !== undefined;
    const text = this.operationText(operation, parent, new Scope(this.builder, undefined));
    this.bindUnresolved();
    const body = text.finish(this.context.shapes, parent.opcode, 'plain', parent.notation);
    return { body, brief: this.brief(body), named: true };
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
    return { shape: this.context.shapes.of('', 'plain', kept), references: references.slice(skipped, skipped + count) };
  }

  private operation(operation: Operation, outer: Parent, block: Node, scope: Scope): void {
    const node = this.builder.create(undefined);
    const parent = { opcode: opcodeOf(operation, outer), node, notation: notationOf(operation) };
    const declared = declaredIn(operation, scope, outer.opcode === 'builtin.module');
    const text = this.operationText(declared.size > 0 ? withPlainText(operation, declared) : operation, parent, scope);
    const branches = operation.pieces.some((piece) => piece.some(({ kind }) => kind === 'block'));
    const kind = branches ? 'terminator' : 'plain';
    const { shape, references } = text.finish(this.context.shapes, parent.opcode, kind, parent.notation);
    this.builder.addInstruction(node, shape, references, block);
    const last = operation.pieces[operation.pieces.length - 1].findLast(({ kind }) => kind !== 'comment');
    if (last?.kind === 'location') node.location = this.context.locations.of(last.text, this.context.aliases);
  }

  /** Writes an operation's regions, and returns its own text. */
  private operationText(operation: Operation, parent: Parent, scope: Scope): LineText {
    const { pieces, regions, nameAt } = operation;
    const text = new LineText(operation.indent, this.context);
    const head = pieces[0];
    for (let at = 0; at <= nameAt; at++) {
      const token = head[at];
      if (token.kind === 'value') {
        for (const member of groupMembers(head, at))
          text.refer(scope.defined(member), Role.Definition | Flag.Unprinted);
        text.space(token, at === 0);
        text.refer(scope.defined(nameOf(token)), Role.Definition, '%');
      } else {
        text.space(token, at === 0);
        const isShortName = at === nameAt && token.kind === 'word' && token.text !== parent.opcode;
        text.add(isShortName ? alias(token.text, parent.opcode) : token.text);
      }
    }
    const earlier = new Map<string, Token>();
    pieces.forEach((piece, index) => {
      const tokens = index === 0 ? piece.slice(nameAt + 1) : piece;
      const region: TreeBlock[] | undefined = regions[index];
      const isUnlabelled = region && !region[0]?.label.length && !parent.notation;
      const own = isUnlabelled ? parametersIn(parent.opcode, tokens, region, scope) : [];
      const shared = isUnlabelled && own.length === 0 && parent.node ? sharedWith(region, [...earlier.values()]) : [];
      const parameters = [...shared, ...own];
      for (const token of own) earlier.set(token.text, token);
      const inner = region && this.scopeOf(region, parameters, scope);
      const nodes = new Map(parameters.map((token) => [token, (inner as Scope).defined(nameOf(token))]));
      const named = new Map(nodes);
      for (const token of region && parent.node ? repeatedIn(tokens, region, scope) : [])
        named.set(token, inner?.find(nameOf(token)) as Node);
      this.writeTokens(tokens, text, scope, named, parent.node ? Role.Mention : Role.Definition, index > 0);
      if (!region || !inner) return;
      const functionArguments = this.region(region, parent, index, inner, parent.node ? [...nodes.values()] : []);
      for (const node of functionArguments) text.refer(node, Role.Definition | Flag.Unprinted);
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
        if (!scope.enter(name)) this.context.omissions.duplicate(`%${name}`);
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
    if (!node) this.unresolved.push({ name, references: text.references, at: text.references.length });
    text.refer(node as Node, role, '%');
  }

  /** Binds a name that is not in scope to the function's only value of that name, or else to an undefined value. */
  private bindUnresolved(): void {
    if (this.unresolved.length === 0) return;
    const only = new Map<string | undefined, Node | undefined>();
    for (const node of this.builder.nodes)
      if (node.kind === 'value') only.set(node.name, only.has(node.name) ? undefined : node);
    for (const { name, references, at } of this.unresolved) references[at] = only.get(name) ?? this.builder.named(name);
  }

  /** Writes a region. Returns the function's arguments if the entry block's label names them, as in generic form. */
  private region(
    written: readonly TreeBlock[],
    parent: Parent,
    index: number,
    scope: Scope,
    parameters: readonly Node[],
  ): Node[] {
    // Custom form omits an implicit terminator, which may leave a block with no text at all.
    const blocks = written.length > 0 || parent.notation ? written : [{ label: [], operations: [] }];
    const functionArguments: Node[] = [];
    blocks.forEach(({ label, operations }, position) => {
      const text = new LineText(label[0]?.space.length ?? 0, this.context);
      const named = scope.block(
        label.length > 0 ? nameOf(label[0]) : blocks.some((each) => each.label[0]?.text === '^bb0') ? 'entry' : 'bb0',
      );
      if (named.kind === 'block') this.context.omissions.duplicate(label[0].text);
      const block = named.kind === 'block' ? this.builder.create(named.name) : named;
      text.refer(block, Role.Definition, '^');
      const isFunctionEntry = !parent.node && index === 0 && position === 0;
      label.slice(1).forEach((token, at, rest) => {
        if (token.kind !== 'value') {
          text.token(token, rest[at - 1], rest[at + 1], false);
          return;
        }
        const node = scope.defined(nameOf(token));
        text.space(token, false);
        text.refer(node, isFunctionEntry ? Role.Mention : Role.Definition, '%');
        if (isFunctionEntry) functionArguments.push(node);
      });
      if (label.length === 0) {
        for (const [at, node] of parameters.entries()) text.refer(node, Role.Definition, at === 0 ? '(%' : ', %');
        text.add(parameters.length > 0 ? '):' : ':');
      }
      if (parent.node) text.refer(parent.node, Role.Parent);
      if (parent.node || index > 0) text.add(inRegion(index));
      const notation = this.isGeneric ? GENERIC : undefined;
      const kind = label.length > 0 ? 'plain' : 'unlabelled';
      const { shape, references } = text.finish(this.context.shapes, '', kind, notation);
      this.builder.addBlock(block, shape, references);
      for (const operation of operations) this.operation(operation, parent, block, scope);
    });
    return functionArguments;
  }
}
