/** The last RTL of a function as GCC's `final` pass walks it: a flat chain of labels and insns. */

import type { Location } from '../../../ir/location.js';
import type { Id } from '../../../ir/names.js';
import { blocksOf, instructionsOf, nameOf, type State } from '../../../ir/state.js';
import { type Insn, listRtl } from '../rtl/listing.js';

export interface Link {
  /** An `asm` is one with text. A `branch` is a jump or a call, which always prints something. */
  readonly kind: 'label' | 'table' | 'asm' | 'branch' | 'plain';
  readonly uid: string;
  /** The 5 of a label that is printed as `.L5`. */
  readonly labelNumber?: string;
  readonly patternName?: string;
  /** Its instruction in the last state; for a label, the block that it begins. */
  readonly id: Id | undefined;
  readonly location?: Location;
}

const PRINTS_NOTHING = /^ \((?:use|clobber) /;
/** The first such string is the template. Later ones are constraints. */
const TEMPLATE = /\(asm_(?:operands|input)\S* \("("\))?/;
/** Splits a `sequence`, which holds a branch and the insns in its delay slots. */
const INNER_INSN = /(?=\((?:jump_|call_)?insn\S* \d+ \d+ \d+ )/;
const LOCATION_AND_NAME = /(?:"([^"\n]*)":(\d+)(?::(\d+))? (?:discrim \d+ )?)?\d+ \{(\S+)\}/;

const labelOf = ({ uid, pattern }: Insn, id: Id | undefined): Link => ({
  kind: 'label',
  uid,
  labelNumber: /(\d+) \(/.exec(pattern)?.[1],
  id,
});

function kindOf({ code, pattern }: Insn): Link['kind'] | undefined {
  if (code === 'jump_table_data') return 'table';
  if (!/^(?:jump_|call_)?insn$/.test(code) || PRINTS_NOTHING.test(pattern)) return undefined;
  const template = TEMPLATE.exec(pattern);
  if (template) return template[1] ? undefined : 'asm';
  return code === 'insn' ? 'plain' : 'branch';
}

/** The last state has a `sequence` as one instruction, but each insn in it has its own uid and location. */
function inSequence(text: string, id: Id | undefined): Link {
  const [, file, line, column = '0', patternName] = LOCATION_AND_NAME.exec(text) ?? [];
  const location = file === undefined ? undefined : { file, line: Number(line), column: Number(column) };
  return { kind: text.startsWith('(insn') ? 'plain' : 'branch', uid: text.split(' ')[1], patternName, id, location };
}

/** `dump` is the RTL of the last pass. Notes and whatever else cannot print are left out. */
export function chainOf(dump: string, last: State): Link[] {
  const instructions = new Map(instructionsOf(last).map((each) => [nameOf(last, each.id), each]));
  const blocks = new Map(blocksOf(last).map(({ id }) => [nameOf(last, id), id]));
  const linksOf = (insn: Insn): Link[] => {
    if (insn.code === 'code_label') return [labelOf(insn, undefined)];
    const { uid, pattern, rest } = insn;
    const instruction = instructions.get(`i${uid}`);
    const id = instruction?.id;
    if (pattern.startsWith(' (sequence'))
      return pattern
        .split(INNER_INSN)
        .slice(1)
        .map((text) => inSequence(text, id));
    const kind = kindOf(insn);
    const patternName = LOCATION_AND_NAME.exec(rest)?.[4];
    return kind ? [{ kind, uid, patternName, id, location: instruction?.body.location }] : [];
  };
  return listRtl(dump, () => {}).flatMap(({ name, head, insns }) => [
    ...head.slice(0, -1).map((label) => labelOf(label, blocks.get(name))),
    ...insns.flatMap(linksOf),
  ]);
}
