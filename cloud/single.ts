import type { Collection, Stored, Watcher, Write } from './collection.ts';
import type { LiveQuery } from './live-query.ts';

/** A document of which a site has exactly one. */
export class Single<T> {
  constructor(
    private readonly collection: Collection<T>,
    private readonly id: string,
  ) {}

  get(): Promise<Stored<T> | undefined> {
    return this.collection.get(this.id);
  }

  /** Writes only if the document is still as `previous` found it; without `previous`, only if there is none. */
  save(value: T, previous: Stored<T> | undefined): Write {
    return this.collection.save(this.id, value, previous);
  }

  /** The document as it stands after a commit that wrote this value and gave this version. */
  written(value: T, version: Stored<T>['version']): Stored<T> {
    return { id: this.id, value, version };
  }

  /** Deletes only if the document is still as it was found. */
  remove(previous: Stored<T>): Write {
    return this.collection.remove(previous);
  }

  live(): LiveQuery<T> {
    return this.collection.liveOne(this.id);
  }

  watch(watcher: Watcher<T>): () => void {
    return this.collection.watchOne(this.id, watcher);
  }
}
