import { type BodyKind, LINE_BREAK, type Part, Role } from '../../ir/body.js';
import type { Node, OpenBody, Shape, Shapes, SnapshotBuilder } from '../../match/snapshot.js';
import { type Definitions, detailsOf, type NodeReference } from './definitions.js';
import { appendText, HOLE } from './lexical.js';

/** What a line is, apart from its names. A name with no role is not a value or block, and stays text. */
export interface LineInfo {
  readonly opcode: string;
  readonly kind: BodyKind;
  readonly roles: readonly (Role | undefined)[];
}

/** How one kind of line is read. */
export interface LineSyntax<Info extends LineInfo> {
  /** Moves the line's names to `names`, and leaves a `HOLE` for each. */
  take(line: string, names: string[]): string;
  /** The result is cached, so it may depend on a name only through `classOf`. */
  read(holed: string, names: readonly string[]): Info;
  /** For a language in which the spelling of a name, and not just the text around it, tells what it is. */
  classOf?(name: string): string;
}

/** A line with the names that stay text put back. */
interface Variant {
  readonly plain: Shape;
  readonly nodeReferences: readonly NodeReference[];
  /** `plain` with the details that `definitions` give it. */
  shape: Shape;
  /** The `serial` of those definitions, or 0 for none. */
  serial: number;
}

interface Template<Info> {
  readonly info: Info;
  /** By the names that stay text. */
  readonly variants: Map<string, Variant>;
}

/** Turns lines into shapes and references. Lines that differ only in their `%names` share a template, parsed once. */
export class Templates<Info extends LineInfo = LineInfo> {
  private readonly templates = new Map<string, Template<Info>>();

  constructor(
    private readonly shapes: Shapes,
    private readonly debugInfo: boolean,
    private readonly syntax: LineSyntax<Info>,
  ) {}

  /** With `defines`, a name that the line defines at its start is a new node, and so the first reference. */
  parse(line: string, builder: SnapshotBuilder, defines = false, definitions?: Definitions): OpenBody & { info: Info } {
    const { syntax } = this;
    const names: string[] = [];
    const holed = syntax.take(line, names);
    let key = holed;
    if (syntax.classOf) for (const name of names) key += syntax.classOf(name);
    let template = this.templates.get(key);
    if (!template) {
      template = { info: syntax.read(holed, names), variants: new Map() };
      this.templates.set(key, template);
    }
    const { info } = template;
    const references: Node[] = [];
    let texts = '';
    for (let at = 0; at < names.length; at++) {
      const role = info.roles[at];
      if (role === undefined) texts += `${names[at]} `;
      else
        references.push(defines && role === Role.Definition ? builder.defining(names[at]) : builder.named(names[at]));
    }
    let variant = template.variants.get(texts);
    if (!variant) {
      variant = this.variant(info, holed.split(HOLE), names);
      template.variants.set(texts, variant);
    }
    const serial = definitions?.serial ?? 0;
    if (variant.serial !== serial && variant.nodeReferences.length > 0) {
      variant.shape = this.shapes.withDetails(variant.plain, detailsOf(variant.nodeReferences, definitions));
      variant.serial = serial;
    }
    return { shape: variant.shape, references, info };
  }

  private variant({ opcode, kind, roles }: LineInfo, segments: string[], names: string[]): Variant {
    const parts: Part[] = [];
    const nodeReferences: NodeReference[] = [];
    const append = (text: string): void => {
      text.split('\n').forEach((line, index) => {
        if (index > 0) parts.push(LINE_BREAK);
        appendText(parts, line, this.debugInfo, kind === 'debug' ? undefined : nodeReferences);
      });
    };
    let text = segments[0];
    names.forEach((name, at) => {
      const role = roles[at];
      if (role === undefined) {
        text += name;
      } else {
        append(text);
        parts.push(role);
        text = '';
      }
      text += segments[at + 1];
    });
    append(text);
    const plain = this.shapes.of(opcode, kind, parts);
    return { plain, nodeReferences, shape: plain, serial: -1 };
  }
}
