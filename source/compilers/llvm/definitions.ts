import { copyOf } from '../../dumps/text.js';
import type { Detail } from '../../ir/body.js';

/** A line's reference to a metadata node or an attribute group. */
export interface NodeReference {
  /** `attributes`, `metadata` for an operand, or the name of an attachment, such as `!range`. */
  readonly label: string;
  /** `#3` or `!12`; or an address, for a node that LLVM has not numbered. */
  readonly name: string;
}

/** Room for a TBAA tag of a small struct. Shared nodes would otherwise make the text grow exponentially. */
const LONGEST_NODE = 400;
/** Nodes are followed this far, which ends cycles. Type trees, the deepest of real nodes, have about ten levels. */
const DEEPEST_NODE = 64;

const DEFINED = /^[ \t]*(?:attributes[ \t]*)?([!#]\d+)[ \t]*=\s*/gm;
const DEBUG_NODE = /(?:distinct\s+)?(!(?:DI|GenericDI|MD)\w*)\(/y;
const TOKEN = /\s*(?:;.*\n\s*)*(!?"[^"]*"|!\d+|[{},]|[^\s{},";]+)/y;
const STRING_ATTRIBUTE = /"[^"]*"(?:="[^"]*")?/g;

/** FNV-1a, in hexadecimal. */
function hash(text: string): string {
  let sum = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  return (sum >>> 0).toString(16).padStart(8, '0');
}

export const shortened = (text: string): string =>
  text.length > LONGEST_NODE ? `${text.slice(0, LONGEST_NODE)}... (hash ${hash(text)})` : text;

let serials = 0;

/** What the attribute groups and metadata nodes of one dump hold, in a form that is free of their numbers. */
export class Definitions {
  /** Identifies this object in caches without keeping its text alive. It is never 0. */
  readonly serial = ++serials;
  private starts: Map<string, number> | undefined;
  private readonly contents = new Map<string, string | undefined>();

  constructor(readonly text: string) {}

  /** Undefined if the text lacks the group or node, or a node inside it. */
  contentOf(name: string, depth = 0): string | undefined {
    // With the depth in the key, a node in a cycle reads the same whichever node was asked for first.
    const key = depth === 0 ? name : `${name} ${depth}`;
    if (this.contents.has(key)) return this.contents.get(key);
    const content = name.startsWith('#') ? this.group(name) : this.node(name, depth);
    const copy = content && copyOf(content);
    this.contents.set(key, copy);
    return copy;
  }

  private group(name: string): string | undefined {
    return this.tokensOf(name)
      ?.map(({ text, spaced }) => (spaced ? ` ${text}` : text))
      .join('')
      .replace(/^\{ ?/, '{ ')
      .replace(/ ?\}$/, ' }');
  }

  private node(name: string, depth: number): string | undefined {
    const debugKind = this.debugKindOf(name);
    if (debugKind) return debugKind;
    if (depth === DEEPEST_NODE) return '...';
    const tokens = this.tokensOf(name);
    if (!tokens) return undefined;
    const pieces: string[] = [];
    let dropsComma = false;
    for (const { text, spaced } of tokens) {
      const isNode = /^!\d/.test(text);
      if (isNode && this.debugKindOf(text)) {
        if (pieces.at(-1) === ',') pieces.pop();
        else dropsComma = true;
      } else if (text === ',' && dropsComma) {
        dropsComma = false;
      } else {
        const piece = !isNode ? text : text === name ? 'self' : this.contentOf(text, depth + 1);
        if (piece === undefined) return undefined;
        const previous = pieces.at(-1);
        if (previous === ',' || (spaced && previous !== '{' && text !== ',' && text !== '}')) pieces.push(' ');
        pieces.push(piece);
      }
    }
    return shortened(pieces.join(''));
  }

  /** `!DILocation` and the like, if the node is debug information. */
  private debugKindOf(name: string): string | undefined {
    const start = this.startOf(name);
    if (start === undefined) return undefined;
    DEBUG_NODE.lastIndex = start;
    return DEBUG_NODE.exec(this.text)?.[1];
  }

  /** A definition up to its closing brace. */
  private tokensOf(name: string): { text: string; spaced: boolean }[] | undefined {
    const start = this.startOf(name);
    if (start === undefined) return undefined;
    const tokens: { text: string; spaced: boolean }[] = [];
    let depth = 0;
    TOKEN.lastIndex = start;
    for (let found = TOKEN.exec(this.text); found; found = TOKEN.exec(this.text)) {
      const [whole, text] = found;
      // The next definition begins, so this one was cut short.
      if (text === '=' && /^[!#]\d/.test(tokens.at(-1)?.text ?? '')) break;
      tokens.push({ text, spaced: whole.length > text.length });
      if (text === '{') depth++;
      else if (text === '}' && --depth === 0) return tokens;
    }
    return undefined;
  }

  /** Where the definition of a group or node begins, after its `=`. */
  startOf(name: string): number | undefined {
    if (!this.starts) {
      this.starts = new Map();
      for (const found of this.text.matchAll(DEFINED)) this.starts.set(found[1], found.index + found[0].length);
    }
    return this.starts.get(name);
  }
}

/** With `hasComment`, the line has a `; Function Attrs:` comment, which lists all attributes but the quoted ones. */
export function detailsOf(
  nodeReferences: readonly NodeReference[],
  definitions: Definitions | undefined,
  hasComment = false,
): Detail[] {
  return nodeReferences.map(({ label, name }) => {
    const content = definitions?.contentOf(name);
    if (label !== 'attributes') return { label, content, visible: true };
    if (!hasComment || content === undefined) return { label, content, visible: hasComment };
    const quoted = content.match(STRING_ATTRIBUTE);
    return { label, content: quoted ? `{ ${quoted.join(' ')} }` : '', visible: true };
  });
}
