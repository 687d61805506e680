import type { Event } from '../ir/events.js';
import type { Id } from '../ir/names.js';
import { namingAt, printBody } from '../ir/print.js';
import type { Instruction } from '../ir/state.js';
import type { Timeline } from '../replay/timeline.js';
import { count, oneLine } from './describe.js';

/** The raw event that leads to a step, in words. */
export function describeEvent(timeline: Timeline, step: number): string {
  if (step === 0) return 'the start, before any event';
  const name = namingAt(timeline.names, step);
  const value = (id: Id): string => timeline.stateAt(step).traits.sigil + name(id);
  const text = ({ body }: Instruction): string => oneLine(printBody(body, name));
  const subject = (instruction: Instruction): string =>
    timeline.names.at(instruction.id, step) === undefined ? `"${instruction.body.opcode}"` : value(instruction.id);
  const describe = (event: Event): string => {
    switch (event.type) {
      case 'add':
        return `add ${subject(event.instruction)} to block ${name(event.block)} at ${event.index}`;
      case 'remove':
        return `remove ${subject(event.instruction)} from block ${name(event.block)}`;
      case 'update':
        return `update ${subject(event.instruction)}${event.quiet ? ', unchanged' : ''}`;
      case 'define':
        return `define ${subject(event.instruction)}, not placed: ${text(event.instruction)}`;
      case 'move':
        return `move ${subject(event.instruction)} to block ${name(event.block)} at ${event.index}`;
      case 'add-block':
      case 'move-block':
      case 'update-block':
      case 'remove-block':
        return `${event.type.replace('-', ' ')} ${name(event.block)}`;
      case 'signature':
        return `set the signature${event.quiet ? ', unchanged' : ''}`;
      case 'traits':
        return 'the kind of IR changes';
      case 'rename':
        return `rename ${namingAt(timeline.names, step - 1)(event.id)} to ${name(event.id)}`;
      case 'renumber':
        return `renumber ${count(event.count, 'name')}`;
      case 'pass':
        return `${event.name} begins`;
      case 'note':
        return event.text;
      case 'group': {
        const changes = event.edits.filter(({ quiet }) => !quiet);
        if (changes.length === 0) return event.text ?? 'only source locations or an irrelevant order change';
        return event.text ?? changes.slice(0, 3).map(describe).join('; ') + (changes.length > 3 ? '; ...' : '');
      }
    }
  };
  return describe(timeline.events[step - 1]);
}
