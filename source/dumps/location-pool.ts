import type { Location } from '../ir/location.js';
import { copyOf } from './copy.js';

/** Hands out one object for each distinct location, so that comparing two is comparing pointers. */
export class LocationPool {
  private readonly byCall = new Map<Location | undefined, Map<string, Location>>();
  private readonly names = new Map<string, string>();

  /** `inlinedAt` is from this pool. */
  of({ file, line, column, directory, function: symbol, inlinedAt }: Location): Location {
    const siblings = this.byCall.get(inlinedAt) ?? new Map<string, Location>();
    this.byCall.set(inlinedAt, siblings);
    const key = `${line}:${column}:${file}\0${directory ?? ''}\0${symbol ?? ''}`;
    let location = siblings.get(key);
    if (!location) {
      location = {
        file: this.name(file),
        line,
        column,
        ...(directory && { directory: this.name(directory) }),
        ...(symbol && { function: this.name(symbol) }),
        ...(inlinedAt && { inlinedAt }),
      };
      siblings.set(key, location);
    }
    return location;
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
