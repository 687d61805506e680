import { type Body, type Part, Role, roleOf } from '../../../ir/body.js';

const NAME = String.raw`(?:"[^"]*"|[-\w$.]+|<badref>)`;
/** After a block's number: `.for.body (align 16):`, or `(%ir-block.7, align 16):` where the IR's block has no name. */
const NAMED_LABEL = /^\..*?(?= \([^()]*\):$|:$)/;
const NUMBERED_LABEL = new RegExp(String.raw`^ \(%ir-block\.${NAME}(?:\)|(, ))`);
const BLOCK_SUFFIX = new RegExp(String.raw`^\.${NAME}`);
const IR_NAME = new RegExp(String.raw`(%ir|%ir-block|%stack\.\d+)\.${NAME}`, 'g');
const BLOCK_ROLES: readonly Role[] = [Role.Successor, Role.Target, Role.Incoming, Role.Label];

/** Machine IR repeats the names of the IR in its labels, its stack slots and its descriptions of memory. */
export function withoutIrNames({ parts, opcode }: Body, language: string): readonly Part[] {
  if (language !== 'Machine IR') return parts;
  return parts.map((part, at) => {
    if (typeof part !== 'string') return part;
    const previous = parts[at - 1];
    let text = part;
    if (typeof previous === 'number' && at === 1 && opcode === '')
      text = text.replace(NAMED_LABEL, '').replace(NUMBERED_LABEL, (_, more?: string) => (more ? ' (' : ''));
    else if (typeof previous === 'number' && BLOCK_ROLES.includes(roleOf(previous)))
      text = text.replace(BLOCK_SUFFIX, '');
    return text.replace(IR_NAME, '$1');
  });
}
