const DISTINCT = /\bdistinct\[(\d+)\]/g;

/**
 * Each printing numbers the attributes `distinct[N]<...>` from 0, so a dump of the module and one of a function
 * disagree. They are compared by their order in the function.
 */
export class DistinctNumbers {
  private readonly ranks = new Map<string, number>();

  renumber(text: string): string {
    if (!text.includes('distinct[')) return text;
    return text.replace(DISTINCT, (_, printed: string) => {
      const rank = this.ranks.get(printed) ?? this.ranks.size;
      this.ranks.set(printed, rank);
      return `distinct[${rank} in this function]`;
    });
  }
}
