import type { LocationPool } from '../../../dumps/location-pool.js';
import type { Location } from '../../../ir/location.js';
import type { Definitions } from '../definitions.js';
import { type DebugNode, debugNodeAt, operandOf, stringOf } from './debug-node.js';

type Scope = Pick<Location, 'file' | 'directory' | 'function'>;

/** Scopes and calls are followed this far, well within the stack. Rust's iterators inline some tens deep. */
const DEEPEST = 1000;

/** The locations in the metadata of one dump. Only the nodes that are asked for are read. */
export class MetadataLocations {
  private readonly locations = new Map<string, Location | undefined>();
  private readonly scopes = new Map<string, Scope | undefined>();

  constructor(
    readonly definitions: Definitions,
    private readonly pool: LocationPool,
  ) {}

  /** `operand` is `!12`, or begins with a node written in place. Undefined if a node that it needs is missing. */
  location(operand: string, depth = 0): Location | undefined {
    return this.once(this.locations, operand, depth, (node) => {
      const [within, call] = [operandOf(node, 'scope'), operandOf(node, 'inlinedAt')];
      if (node.kind !== 'DILocation' || within === undefined) return undefined;
      const scope = this.scope(within, depth + 1);
      const inlinedAt = call === undefined ? undefined : this.location(call, depth + 1);
      const [line, column] = [Number(node.fields.get('line') ?? 0), Number(node.fields.get('column') ?? 0)];
      if (!scope || (call !== undefined && !inlinedAt) || !Number.isInteger(line + column)) return undefined;
      return this.pool.of({ ...scope, line, column, inlinedAt });
    });
  }

  private scope(operand: string, depth: number): Scope | undefined {
    return this.once(this.scopes, operand, depth, (node) => {
      const [source, parent] = [operandOf(node, 'file'), operandOf(node, 'scope')];
      const file = source === undefined ? undefined : this.node(source);
      if (source !== undefined && file?.kind !== 'DIFile') return undefined;
      const place = { file: file ? stringOf(file, 'filename') : '', directory: file && stringOf(file, 'directory') };
      if (node.kind === 'DISubprogram')
        return { ...place, function: stringOf(node, 'linkageName') || stringOf(node, 'name') };
      if (!node.kind.startsWith('DILexicalBlock')) return undefined;
      return { ...place, function: parent && this.scope(parent, depth + 1)?.function };
    });
  }

  private once<Result>(
    results: Map<string, Result | undefined>,
    operand: string,
    depth: number,
    read: (node: DebugNode) => Result | undefined,
  ): Result | undefined {
    const known = results.get(operand);
    if (known || results.has(operand) || depth > DEEPEST) return known;
    // A cycle ends here.
    results.set(operand, undefined);
    const node = this.node(operand);
    const result = node && read(node);
    results.set(operand, result);
    return result;
  }

  private node(operand: string): DebugNode | undefined {
    if (!/^!\d/.test(operand)) return debugNodeAt(operand, 0);
    const start = this.definitions.startOf(operand);
    return start === undefined ? undefined : debugNodeAt(this.definitions.text, start);
  }
}

/** The directory of each file that the metadata names; undefined for a name that is in several. */
export function directoriesIn({ text }: Definitions): Map<string, string | undefined> {
  const directories = new Map<string, string | undefined>();
  for (let at = text.indexOf('!DIFile('); at >= 0; at = text.indexOf('!DIFile(', at + 1)) {
    const node = debugNodeAt(text, at);
    if (!node) continue;
    const [file, directory] = [stringOf(node, 'filename'), stringOf(node, 'directory')];
    directories.set(file, directories.has(file) && directories.get(file) !== directory ? undefined : directory);
  }
  return directories;
}
