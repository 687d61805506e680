import { cached } from '../ir/collections.js';
import type { Location } from '../ir/location.js';
import { copyOf } from './text.js';

/** Hands out one object for each distinct location, so that comparing two is comparing pointers. */
export class LocationPool {
  private readonly byCall = new Map<Location | undefined, Map<string, Location>>();
  private readonly names = new Map<string, string>();

  /** `inlinedAt` is from this pool. */
  of({ file, line, column, directory, function: symbol, inlinedAt }: Location): Location {
    const siblings = cached(this.byCall, inlinedAt, () => new Map());
    const key = `${line}:${column}:${file}\0${directory ?? ''}\0${symbol ?? ''}`;
    return cached(siblings, key, () => ({
      file: this.name(file),
      line,
      column,
      ...(directory && { directory: this.name(directory) }),
      ...(symbol && { function: this.name(symbol) }),
      ...(inlinedAt && { inlinedAt }),
    }));
  }

  private name(text: string): string {
    let name = this.names.get(text);
    if (name === undefined) {
      name = copyOf(text);
      this.names.set(name, name);
    }
    return name;
  }
}
