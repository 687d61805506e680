/** Reaching definitions and uses of physical registers, which have no ids and are not in SSA form. */
import type { Body, Part } from '../ir/body.js';
import { type Block, blocksOf, type State } from '../ir/state.js';
import { isRegister, type Register } from '../ir/syntax.js';
import { graphOf } from './graph.js';
import type { Site } from './uses.js';

/** Shown with every result: `$eax` and `$rax` are treated as unrelated. */
export const OVERLAP_CAVEAT = 'overlapping registers are not known';

/** A line that sets or reads a physical register. */
export interface RegisterSite extends Site {
  /** How it sets the register, where its operands do not show that. */
  readonly note?: 'live-in' | 'clobbers it' | 'may clobber it';
}

/** A line by its block's position and its own: -1 is the header. */
interface Place {
  readonly node: number;
  readonly index: number;
}

export const partsWithRegisters = (body: Body, { syntax, traits }: State): readonly (Part | Register)[] =>
  syntax.registers?.split(body, traits.language) ?? body.parts;

const has = (state: State, body: Body, name: string, access: Register['access']): boolean =>
  partsWithRegisters(body, state).some((part) => isRegister(part) && part.text === name && part.access === access);

function siteAt({ id: block, header, instructions }: Block, index: number): Site {
  return index < 0
    ? { id: block, block, body: header }
    : { id: instructions[index].id, block, body: instructions[index].body };
}

/** The flow of one physical register through a function. */
export class RegisterFlow {
  private readonly blocks: Block[];

  constructor(
    private readonly state: State,
    private readonly name: string,
  ) {
    this.blocks = blocksOf(state);
  }

  /** The lines that write it, in the order of the text. Clobbers are left out. */
  definitions(): RegisterSite[] {
    return this.blocks
      .flatMap(({ instructions }, node) => [-1, ...instructions.keys()].map((index) => ({ node, index })))
      .flatMap((place) => this.definitionAt(place) ?? [])
      .filter(({ note }) => note === undefined || note === 'live-in');
  }

  /** The definitions that reach `line`. */
  reaching(line: Site): RegisterSite[] {
    const { node, index } = this.placeOf(line);
    return this.walk([{ node, index: Math.max(-1, index - 1) }], -1, (_, definition) => definition);
  }

  /** The uses that the definitions in `lines` may reach. */
  reached(lines: readonly Site[]): RegisterSite[] {
    const starts = lines.map((line) => this.placeOf(line)).map(({ node, index }) => ({ node, index: index + 1 }));
    return this.walk(starts, 1, (site) => (has(this.state, site.body, this.name, 'read') ? site : undefined));
  }

  /** The uses of the definitions that reach `line`. */
  sharing(line: Site): RegisterSite[] {
    const definitions = this.reaching(line);
    const certain = definitions.filter(({ note }) => note !== 'may clobber it');
    // A register that nothing sets, such as the stack pointer, is live into the function.
    return this.reached(certain.length > 0 ? definitions : [siteAt(this.blocks[0], -1)]);
  }

  /** Follows every path forwards or backwards until the register is certainly set. Returns what `select` picks. */
  private walk(
    pending: Place[],
    direction: 1 | -1,
    select: (site: Site, definition: RegisterSite | undefined) => RegisterSite | undefined,
  ): RegisterSite[] {
    const edges = graphOf(this.state)[direction > 0 ? 'successors' : 'predecessors'];
    const found = new Map<Site['id'], [Place, RegisterSite]>();
    const entered = new Set<number>();
    for (let from = pending.pop(); from; from = pending.pop()) {
      const { node } = from;
      const { length } = this.blocks[node].instructions;
      let isSet = false;
      for (let index = from.index; index >= -1 && index < length && !isSet; index += direction) {
        const definition = this.definitionAt({ node, index });
        const site = select(siteAt(this.blocks[node], index), definition);
        if (site) found.set(site.id, [{ node, index }, site]);
        // The entry block may also be a jump target, so the search continues past its live-ins.
        isSet = definition !== undefined && definition.note !== 'may clobber it' && !(index < 0 && node === 0);
      }
      for (const next of isSet ? [] : edges[node]) {
        const index = direction > 0 ? -1 : this.blocks[next].instructions.length - 1;
        if (!entered.has(next)) pending.push({ node: next, index });
        entered.add(next);
      }
    }
    return [...found.values()].sort(([a], [b]) => a.node - b.node || a.index - b.index).map(([, site]) => site);
  }

  /** The line at a place, if it sets the register or may. */
  private definitionAt({ node, index }: Place): RegisterSite | undefined {
    const { state, name } = this;
    const site = siteAt(this.blocks[node], index);
    const writes = has(state, site.body, name, 'write');
    if (index < 0)
      return writes || (node === 0 && has(state, site.body, name, 'live-in'))
        ? { ...site, note: 'live-in' }
        : undefined;
    if (writes) return site;
    const clobbers = state.syntax.registers?.clobbers(site.body, name) ?? 'no';
    return clobbers === 'no' ? undefined : { ...site, note: clobbers === 'yes' ? 'clobbers it' : 'may clobber it' };
  }

  private placeOf({ id, block }: Site): Place {
    const node = this.blocks.findIndex((each) => each.id === block);
    return { node, index: this.blocks[node].instructions.findIndex((each) => each.id === id) };
  }
}
