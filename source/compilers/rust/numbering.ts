import type { Variable } from '../../dumps/variables.js';
import { mix } from '../../match/side.js';
import type { Node, Shapes } from '../../match/snapshot.js';
import { align, type Numbered } from './align.js';
import type { Declarations } from './declarations.js';

/** rustc renumbers locals and blocks. This gives each the identity that it had in the previous dump. */
class Identities {
  private last: readonly Numbered[] = [];
  private identities: number[] = [];
  private count = 0;

  next(all: readonly Numbered[], keepsNumbers: (olds: readonly Numbered[]) => boolean): number[] {
    const { last, identities } = this;
    const partners = keepsNumbers(last) ? all.map((_, at) => (at < last.length ? at : undefined)) : align(last, all);
    this.identities = partners.map((old) => (old === undefined ? this.count++ : identities[old]));
    this.last = all;
    return this.identities;
  }
}

const numberIn = (name: string = ''): number => Number(name.replace(/^\D+/, ''));

/** Follows the locals and blocks of one body through its dumps, which it must be given in order. */
export class Numbering {
  private readonly locals = new Identities();
  private readonly blocks = new Identities();

  constructor(private readonly shapes: Shapes) {}

  follow(declarations: Declarations, nodes: readonly Node[], blocks: readonly Node[]): Variable[] {
    return [...this.followLocals(declarations, nodes), ...this.followBlocks(blocks)];
  }

  /** A local is recognised by the statements that name it, and by its position in each. */
  private followLocals(declarations: Declarations, nodes: readonly Node[]): Variable[] {
    const marks = new Map([...declarations.locals.keys()].map((name) => [name, new Set<number>()]));
    for (const { shape, references } of nodes)
      for (const [at, { name = '' }] of references.entries()) marks.get(name)?.add(mix(mix(1, shape?.key ?? 0), at));
    const locals = [...declarations.locals]
      .map(([name, local]) => ({ ...local, number: numberIn(name), marks: marks.get(name) as Set<number> }))
      .sort((a, b) => a.number - b.number);
    const identities = this.locals.next(locals, (olds) =>
      olds.every(({ type, span }, at) => type === locals[at]?.type && span === locals[at].span),
    );
    const byName = new Map(locals.map(({ number }, at) => [`_${number}`, identities[at]]));
    return nodes.flatMap((node) => {
      const identity = byName.get(node.name ?? '');
      if (identity === undefined) return [];
      // A distinct shape for each local tells apart lines that differ in nothing else, such as `StorageLive`s.
      node.shape = this.shapes.of('', 'plain', [`local ${identity}`]);
      return { node, identity: `_${identity}`, sourceNames: declarations.namesOf(node.name as string) };
    });
  }

  /** A block is recognised by its statements, and by the terminators that lead to it. Call `followLocals` first. */
  private followBlocks(blocks: readonly Node[]): Variable[] {
    const marks = new Map(blocks.map((block) => [block, new Set<number>()]));
    for (const [block, own] of marks)
      for (const { shape, references, location } of block.instructions as Node[]) {
        let mark = mix(mix(mix(1, shape?.key ?? 0), location?.line ?? 0), location?.column ?? 0);
        for (const { kind, shape } of references) if (kind === 'value') mark = mix(mark, shape?.key ?? 0);
        own.add(mark);
        for (const [at, target] of references.entries()) marks.get(target)?.add(mix(mark, at + 1));
      }
    const all = [...marks].map(([{ name, shape }, own]) => ({
      number: numberIn(name),
      type: String(shape?.key),
      span: '',
      marks: own,
    }));
    const identities = this.blocks.next(all, () => false);
    return blocks.map((node, at) => ({ node, identity: `bb${identities[at]}`, sourceNames: [] }));
  }
}
