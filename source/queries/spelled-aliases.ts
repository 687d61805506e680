import { aliasesUsedBy } from '../ir/aliases.js';
import type { Body } from '../ir/body.js';
import { withoutMarks } from '../ir/qualifiers.js';

/** Some dumps spell out what others call `#mma`. This lets a search for that name follow a line through them. */
export class SpelledAliases {
  /** The latest name of each alias that the pattern may mean, by what it stands for. */
  private readonly names = new Map<string, string>();

  constructor(private readonly pattern: string) {}

  learn(body: Body): void {
    for (const { name, identity } of aliasesUsedBy([body])) {
      const stem = name.slice(1).replace(/\d+$/, '');
      if (this.pattern.includes(stem)) this.names.set(withoutMarks(identity), name);
    }
  }

  /** The line with those names put back, if it spells any out. */
  abbreviate(text: string): string | undefined {
    let short = text;
    for (const [spelled, name] of this.names) short = short.replaceAll(spelled, () => name);
    return short === text ? undefined : short;
  }
}
