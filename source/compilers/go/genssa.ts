/**
 * Reads the listing that Go's `genssa` prints after the last pass. It names the value or block of each instruction:
 *
 *     # /src/sum.go
 *      v23   	00014 (6)	CMPQ	BX, CX
 *      b2    	00015 (6)	JGT	9
 */

import { basename, dirname } from 'node:path/posix';
import type { AssemblyLine } from '../../ir/assembly.js';
import type { Location } from '../../ir/location.js';
import type { BlockId } from '../../ir/names.js';
import { blocksOf, type Instruction, nameOf, type State } from '../../ir/state.js';

interface Listed {
  /** `v23`, `b2`, or undefined for what the back end adds, such as the zeroing of the frame. */
  readonly owner: string | undefined;
  /** The number by which jumps name it. */
  readonly number: number;
  readonly path: string;
  readonly line: number;
  readonly code: string;
}

const LISTED = /^\s*(?:([vb]\d+)\s+)?(\d{5,}) \([-+]?(\d*).*?\)\s+(\S.*)/;
/** They carry data for the runtime or the assembler, and are no code. */
const DIRECTIVE = /^(?:FUNCDATA|PCDATA|PCALIGN\w*|END)\b/;
const JUMP = /^(?:J|B|[CT]B|CMPU?B|CL?G?[IR]J)\S*\s(?:.*, )?(\d+)$/;
const NEVER_FALLS_THROUGH = /^(?:JMP|RET)\b/;

function readListing(text: string): Listed[] {
  let path = '';
  return text.split('\n').flatMap((each) => {
    // A dump file has `# path:line` for only some calls of an inlined position, which leaves the file open.
    if (each.startsWith('#')) path = /:\d+\s*$/.test(each) ? '' : each.slice(1).trim();
    const [, owner, number, line, code] = LISTED.exec(each.trimEnd()) ?? [];
    return code === undefined ? [] : { owner, number: Number(number), path, line: Number(line), code };
  });
}

/** The listing is sure of the file and line. The instruction, if it is from there too, adds the inlined calls. */
function locationOf({ path, line }: Listed, instruction: Instruction | undefined): Location | undefined {
  if (line === 0) return undefined;
  const own = instruction?.body.location;
  const file = basename(path);
  if (own?.line === line && (path === '' || (own.file === file && own.directory === dirname(path)))) return own;
  return path === '' ? { file, line, column: 0 } : { file, line, column: 0, directory: dirname(path) };
}

/** What each name in the listing stands for. The instructions of a block are those of its last line. */
function ownersIn(last: State): Map<string | undefined, { instruction: Instruction; block: BlockId }> {
  const owners = new Map<string | undefined, { instruction: Instruction; block: BlockId }>();
  for (const { id: block, instructions } of blocksOf(last))
    for (const instruction of instructions)
      owners.set(nameOf(last, instruction.body.kind === 'terminator' ? block : instruction.id), { instruction, block });
  owners.delete(undefined);
  return owners;
}

/** Go prints no labels, so each instruction that a jump reaches gets its number as one. */
export function tieListing(text: string, last: State): AssemblyLine[] {
  const listed = readListing(text);
  const owners = ownersIn(last);
  const targets = new Set(listed.flatMap(({ code }) => JUMP.exec(code)?.slice(1).map(Number) ?? []));
  const lines: AssemblyLine[] = [];
  let labels: number[] = [];
  let previous: { block: BlockId | undefined; code: string } = { block: undefined, code: '' };
  for (const each of listed) {
    const { owner, number, code } = each;
    if (targets.has(number)) labels.push(number);
    if (DIRECTIVE.test(code)) continue;
    const { instruction, block } = owners.get(owner) ?? {};
    // The targets of a jump table are in no operand.
    if (labels.length === 0 && block !== undefined && NEVER_FALLS_THROUGH.test(previous.code)) labels.push(number);
    const id = block === previous.block ? undefined : block;
    for (const label of labels) lines.push({ text: `${label}:`, kind: 'label', id });
    const kind = /^TEXT\s/.test(code) ? 'other' : 'instruction';
    lines.push({ text: `\t${code}`, kind, id: instruction?.id, location: locationOf(each, instruction) });
    [labels, previous] = [[], { block, code }];
  }
  return lines;
}
