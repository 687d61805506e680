import { type BodyKind, LINE_BREAK, type Part, Role } from '../../ir/body.js';
import type { Node, OpenBody, Shape, Shapes, SnapshotBuilder } from '../snapshots/snapshot.js';
import { type Citation, type Definitions, detailsOf } from './definitions.js';
import { appendText, HOLE, takeNames } from './lexical.js';

/** What a line is, apart from its names. A name with no role is not a value or block, and stays text. */
export interface Reading {
  readonly opcode: string;
  readonly kind: BodyKind;
  readonly roles: readonly (Role | undefined)[];
  /** The `%` at the start was put there to mark a name, and is not part of the text. */
  readonly bare?: boolean;
}

/** For a language in which the spelling of a name, and not just the text around it, tells what it is. */
export interface Spelling {
  classOf(name: string): string;
  /** The name without any suffix, which stays text. */
  stem(name: string): string;
}

/** A line with the names that stay text put back. */
interface Variant {
  readonly plain: Shape;
  readonly citations: readonly Citation[];
  /** `plain` with the details that `definitions` give it. */
  shape: Shape;
  /** The `serial` of those definitions, or 0 for none. */
  serial: number;
}

interface Template extends Reading {
  /** By the names that stay text. */
  readonly variants: Map<string, Variant>;
}

/** Turns lines of LLVM's into shapes and references, working each kind of line out once. */
export class Templates {
  private readonly templates = new Map<string, Template>();

  /** `read` is given the text around a line's names. */
  constructor(
    private readonly shapes: Shapes,
    private readonly debugInfo: boolean,
    private readonly read: (segments: string[], names: string[]) => Reading,
    private readonly spelling?: Spelling,
  ) {}

  /** With `defines`, a name that the line defines at its start is a new node, and so the first reference. */
  parse(line: string, builder: SnapshotBuilder, defines = false, definitions?: Definitions): OpenBody {
    const names: string[] = [];
    const holed = takeNames(line, names, this.spelling?.stem);
    let key = holed;
    if (this.spelling) for (const name of names) key += this.spelling.classOf(name);
    let template = this.templates.get(key);
    if (!template) {
      template = { ...this.read(holed.split(HOLE), names), variants: new Map() };
      this.templates.set(key, template);
    }
    const references: Node[] = [];
    let texts = '';
    for (let at = 0; at < names.length; at++) {
      const role = template.roles[at];
      if (role === undefined) texts += `${names[at]} `;
      else
        references.push(defines && role === Role.Definition ? builder.defining(names[at]) : builder.named(names[at]));
    }
    let variant = template.variants.get(texts);
    if (!variant) {
      variant = this.variant(template, holed.split(HOLE), names);
      template.variants.set(texts, variant);
    }
    const serial = definitions?.serial ?? 0;
    if (variant.serial !== serial && variant.citations.length > 0) {
      variant.shape = this.shapes.withDetails(variant.plain, detailsOf(variant.citations, definitions));
      variant.serial = serial;
    }
    return { shape: variant.shape, references };
  }

  private variant({ opcode, kind, roles, bare }: Reading, segments: string[], names: string[]): Variant {
    const parts: Part[] = [];
    const citations: Citation[] = [];
    const append = (text: string): void => {
      text.split('\n').forEach((line, index) => {
        if (index > 0) parts.push(LINE_BREAK);
        appendText(parts, line, this.debugInfo, kind === 'debug' ? undefined : citations);
      });
    };
    let text = bare ? segments[0].slice(1) : segments[0];
    roles.forEach((role, at) => {
      if (role === undefined) {
        text += names[at];
      } else {
        append(text);
        parts.push(role);
        text = '';
      }
      text += segments[at + 1];
    });
    append(text);
    const plain = this.shapes.of(opcode, kind, parts);
    return { plain, citations, shape: plain, serial: -1 };
  }
}
