import { availableParallelism } from 'node:os';

/** Maps items with one task for each core. After an error it starts no more, and waits for those that run. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  task: (item: Item, at: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: unknown[] = [];
  const queue = items.entries();
  const work = async (): Promise<void> => {
    for (const [at, item] of queue) if (errors.length === 0) results[at] = await task(item, at);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, () => work().catch((error) => errors.push(error))));
  if (errors.length > 0) throw errors[0];
  return results;
}
