/** Tells apart functions of one name, from different modules: `f`, `f#2`, `f#3`. */
export class UniqueNames {
  private readonly counts = new Map<string, number>();

  claim(name: string): string {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return count === 1 ? name : `${name}#${count}`;
  }
}
