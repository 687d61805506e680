import type { Rule } from '../ir/rules.js';

/** That a kind of instruction has a rule, where the language does not say so. */
export interface Premise {
  readonly opcode: string;
  readonly rule: Rule;
  /** Set if the rule may well not hold, however often it has been kept. */
  readonly isDoubtful: boolean;
}

export const keyOfPremise = ({ opcode, rule }: Pick<Premise, 'opcode' | 'rule'>): string => `${rule} ${opcode}`;

/**
 * What the earlier states of a function show of the rules that its kinds of instructions have. The first state that
 * puts a premise to the test settles it.
 */
export class Evidence {
  private readonly settled = new Map<string, boolean>();

  supports(premise: Premise): boolean {
    return !premise.isDoubtful && this.settled.get(keyOfPremise(premise)) === true;
  }

  /** Takes the keys of the premises that a state tested, and those of them that it broke. */
  learn(tested: Iterable<string>, broken: readonly Premise[]): void {
    const { settled } = this;
    for (const key of broken.filter(({ isDoubtful }) => !isDoubtful).map(keyOfPremise))
      if (!settled.has(key)) settled.set(key, false);
    for (const key of tested) if (!settled.has(key)) settled.set(key, true);
  }
}
