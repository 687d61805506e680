import { LineBuilder } from '../../../dumps/line-builder.js';
import { isElision, Omissions } from '../../../dumps/omissions.js';
import type { Complain } from '../../../dumps/parser.js';
import { Role } from '../../../ir/body.js';
import { excerpt } from '../../../ir/problems.js';
import { DEFAULT_TRAITS, type Traits } from '../../../ir/state.js';
import {
  NameKind,
  type Node,
  type OpenBody,
  type Shapes,
  type Snapshot,
  SnapshotBuilder,
} from '../../../match/snapshot.js';
import { addEdges } from '../edges.js';
import type { Context } from '../log/facts.js';
import { Flow } from './flow.js';
import { listGimple } from './listing.js';
import { SsaNames, StatementReader } from './statement.js';
import { openingOf, withoutUids } from './text.js';

const WITH_EDGES: Traits = {
  ...DEFAULT_TRAITS,
  language: 'GIMPLE',
  sigil: '',
  indent: '  ',
  braces: true,
  phiBlockFirst: false,
};
/** Before there are blocks, or where an edge is a guess. */
const WITHOUT_DOMINANCE: Traits = { ...WITH_EDGES, dominance: false };
const INCOMPLETE: Traits = { ...WITHOUT_DOMINANCE, partial: true };

/** What a line must look like to be a statement. Those of OpenMP and of exceptions have no usual ending. */
const STATEMENT =
  /[;:{}>]$|[\])]$|^\S+ = |^(?:try|catch|finally|else|resx|eh_dispatch|#|\/\/|<<<|GIMPLE_|__transaction|__builtin_unwind)/;
/** Declarations are not shown. A jump, an assignment, a call or a label among them would be lost, and is reported. */
const NO_DECLARATION = /^(?:(?:if|switch) \(|(?:goto|return)\b|# \S+ = PHI |\S+ = |[\w.]+ \(.*\);$)|:$/;
/** The forms of `-raw` and of `-gimple`. */
const OTHER_FORM = /^ *(?:gimple_\w+ <|__BB\()/m;

/** The SSA version of a line's first result. `.MEM` does not count: GCC often renumbers all its versions. */
function numberOf({ shape, references }: OpenBody): string | undefined {
  const name = references[shape.roles.indexOf(Role.Definition)]?.name;
  return name === undefined || name.startsWith('.MEM') ? undefined : name.slice(name.lastIndexOf('_') + 1);
}

/** Adds text in which the number of an unnamed type, `<T3a1>`, never counts as a change. */
const withTypes = (line: LineBuilder, text: string): LineBuilder =>
  text.split(/(<T[\da-f]+>)/).reduce((_, piece, at) => (at % 2 === 0 ? line.text(piece) : line.aside(piece)), line);

/** Parses one GIMPLE dump, which starts at `offset` in the input. */
export function parseGimple(text: string, complain: Complain, offset: number, context: Context): Snapshot {
  const { facts, shapes, locations, debugInfo } = context;
  const listing = listGimple(text);
  const omissions = new Omissions('GIMPLE', complain);
  if (OTHER_FORM.test(text)) {
    complain('unreadable-dump', 'irstep cannot read GIMPLE that was dumped with -raw or -gimple; dump it without');
    omissions.reason = 'it is in another form';
  }
  for (const line of listing.declarations) if (NO_DECLARATION.test(line)) omissions.unreadable(line);
  const builder = new SnapshotBuilder(() => NameKind.Positional);
  const parameters = new Map<string, Node>();
  const signature = readSignature(withoutUids(listing.signature), builder, shapes, parameters);
  const flow = new Flow(listing, (callee) => facts.neverReturns(withoutUids(callee), offset));
  const ssa = new SsaNames(listing, new Set(parameters.keys()), text);
  const hasBlocks = listing.blocks[0].name !== '';
  const reader = new StatementReader({ builder, ssa, hasBlocks, parameters, labels: flow.labels }, context);
  // All blocks come first, so that an edge which is only implied does not change the order of the nodes.
  const nodes = listing.blocks.map(({ name }) => builder.named(name || 'body'));
  let hasAllEdges = hasBlocks && listing.hasSureNumbers;
  listing.blocks.forEach(({ name, count, statements }, at) => {
    const exits = flow.exitsOf(at);
    hasAllEdges &&= !exits.isGuessed;
    const block = nodes[at].kind === 'block' ? builder.defining(name) : nodes[at];
    const header = new LineBuilder().refer(block, Role.Definition, '<bb ').text('>').aside(count).text(':');
    addEdges(header, exits, (target) => builder.named(target));
    const { shape, references } = header.finish(shapes, '', name === '' ? 'unlabelled' : 'plain');
    builder.addBlock(block, shape, references);
    for (const statement of statements) {
      if (isElision(statement.text)) omissions.elided();
      else if (!STATEMENT.test(statement.text)) omissions.unreadable(statement.text);
      else if (debugInfo || !statement.isDebug) {
        const line = reader.read(statement);
        const node = builder.addInstruction(undefined, line.shape, line.references);
        node.number = numberOf(line);
        node.location = statement.location && locations.of(statement.location);
      }
    }
  });
  for (const name of builder.duplicates) complain('duplicate-name', `a dump has two blocks ${excerpt(name)}`);
  const incomplete = omissions.reason;
  const traits = incomplete ? INCOMPLETE : hasAllEdges ? WITH_EDGES : WITHOUT_DOMINANCE;
  const numbering = facts.numberingAt(offset);
  return { traits, signature, blocks: builder.blocks, nodes: builder.nodes, numbering, incomplete };
}

/** Each parameter ends in its name, or in a number that GCC gave it. */
function readSignature(
  text: string,
  builder: SnapshotBuilder,
  shapes: Shapes,
  parameters: Map<string, Node>,
): Snapshot['signature'] {
  const open = Math.max(0, openingOf(text, text.length - 1));
  const [body, brief] = [withTypes(new LineBuilder(), text.slice(0, open)), new LineBuilder()];
  let [copied, depth] = [open, 0];
  for (const { 0: name, index } of text.matchAll(/[(<]|(?<!-)>|\)|(?<= )\.?[A-Za-z_$][\w.$#]*(?=, |\)$)/g)) {
    if (index < open) continue;
    if ('()<>'.includes(name)) depth += '(<'.includes(name) ? 1 : -1;
    else if (depth === 1) {
      const node = builder.create(name);
      if (!parameters.has(name)) parameters.set(name, node);
      for (const line of [body, brief]) withTypes(line, text.slice(copied, index)).refer(node, Role.Definition);
      copied = index + name.length;
    }
  }
  const [whole, short] = [body, brief].map((line) => withTypes(line, text.slice(copied)).finish(shapes));
  return { body: whole, brief: short, named: true };
}
