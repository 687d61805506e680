import { DumpKind } from '../../../dumps/dump-list.js';
import { PROMOTES } from './banner.js';
import type { DumpProbe } from './dump-probe.js';
import type { PrintedFunction } from './section.js';
import { flushPending, type Tracked } from './tracked.js';

interface Promotion {
  /** The function whose parameters changed. */
  readonly name: string;
  readonly pass: string;
  readonly line: number;
}

/** The passes that changed a function's parameters, and with them its callers, which they did not print. */
export class Promotions {
  private readonly all: Promotion[] = [];

  get length(): number {
    return this.all.length;
  }

  add(promotion: Promotion): void {
    this.all.push(promotion);
  }

  /** Adds a pass that left a function as `result`, if that is a promotion. */
  note(tracked: Tracked, pass: string, line: number, result: PrintedFunction, probe: DumpProbe): void {
    if (PROMOTES.test(pass) && !probe.isReprint(tracked.source.lastWhole, result))
      tracked.promotionsSeen = this.all.push({ name: tracked.name, pass, line });
  }

  /** Gives a function a partial pass for each promotion of one of its callees since its last pass. */
  addTo(caller: Tracked, probe: DumpProbe): void {
    if (caller.promotionsSeen >= this.all.length) return;
    const callees = probe.callees(caller.source.lastWhole);
    for (const { name, pass, line } of this.all.slice(caller.promotionsSeen)) {
      if (!callees.has(name) || name === caller.name) continue;
      flushPending(caller);
      caller.source.add(DumpKind.Partial, pass, line);
    }
    caller.promotionsSeen = this.all.length;
  }
}
