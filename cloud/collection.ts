import {
  FieldPath,
  FieldValue,
  type CollectionReference,
  type DocumentData,
  type DocumentSnapshot,
  type Query,
  type Timestamp,
  type WriteBatch,
} from '@google-cloud/firestore';
import type { Instant } from '../core/duration.ts';
import { runQuery, withWrites, type LiveQuery, type Snapshot } from './live-query.ts';
import { outsideDomain } from './outside-domain.ts';
import { WRITTEN_AT, type QuerySpec } from './queries.ts';
import { readTogether } from './read-together.ts';

/** The version of the stored format, kept in every document as `v`. */
const FORMAT_VERSION = 1;

/** A value with the version it was read at. Writing it back fails if someone else has written since. */
export interface Stored<T> {
  id: string;
  value: T;
  version: Timestamp;
}

export function values<T>(stored: Stored<T>[]): T[] {
  return stored.map(({ value }) => value);
}

/** One write, which does nothing until `Store.commit` is given it. */
export interface Write {
  kind: 'writes' | 'deletes';
  add(batch: WriteBatch): void;
}

/** Operations so far, counted as Firestore bills them. */
export interface Meter {
  reads: number;
  writes: number;
  deletes: number;
}

export type QueryValue = string | number | boolean | string[];
export type IndexFields = Record<string, QueryValue | Date | undefined>;

export interface Layout<T, Q extends string> {
  queries: Record<Q, QuerySpec>;
  /** The fields that queries and expiry need beside the body. An undefined one is not stored. */
  index: (value: T) => IndexFields;
  /** No `LiveQuery` follows this collection, so its documents are spared the `writtenAt` field and its index. */
  history?: boolean;
  /** Replaces Firestore's own clock in `writtenAt`, for a site that runs on virtual time. */
  clock?: () => Instant;
}

export interface Watcher<T> {
  /** `all` is the whole result in order; `changed` holds what was added or altered since the last call. */
  next(all: Stored<T>[], changed: Stored<T>[]): void;
  /** The listener is dead after this. */
  error(error: Error): void;
}

export interface FindOptions {
  limit?: number;
}

/**
 * Typed access to one collection. A value is stored as JSON text in `body`, so keys, nesting and arrays that
 * Firestore forbids are kept whole.
 */
export class Collection<T, Q extends string = never> {
  constructor(
    private readonly ref: CollectionReference,
    private readonly layout: Layout<T, Q>,
    private readonly meter: Meter,
  ) {}

  async get(id: string): Promise<Stored<T> | undefined> {
    return (await this.getAll([id]))[0];
  }

  async getAll(ids: string[]): Promise<(Stored<T> | undefined)[]> {
    if (ids.length === 0) return [];
    const snapshots = await readTogether(
      this.ref.firestore,
      ids.map((id) => this.ref.doc(id)),
    );
    this.meter.reads += ids.length;
    return snapshots.map((snapshot) => (snapshot.exists ? this.decode(snapshot) : undefined));
  }

  async find(name: Q, values: QueryValue[] = [], options: FindOptions = {}): Promise<Stored<T>[]> {
    return (await this.snapshot(this.query(name, values, options))).found;
  }

  /** Every match of an ordered query, fetched a page at a time as the caller takes them. */
  async *scan(name: Q, values: QueryValue[], pageSize = 1000): AsyncGenerator<T> {
    const query = this.query(name, values, { limit: pageSize });
    for (let page = query; ;) {
      const { docs } = await page.get();
      this.meter.reads += Math.max(1, docs.length);
      for (const snapshot of docs) yield this.decode(snapshot).value;
      if (docs.length < pageSize) return;
      page = query.startAfter(docs.at(-1));
    }
  }

  async count(name: Q, values: QueryValue[] = []): Promise<number> {
    const { count } = (await this.query(name, values, {}).count().get()).data();
    this.meter.reads += Math.max(1, Math.ceil(count / 1000));
    return count;
  }

  /**
   * A query to keep up to date. If it has a limit, documents must drop out of its result only because newer ones push
   * them out.
   */
  live(name: Q, values: QueryValue[] = [], options: FindOptions = {}): LiveQuery<T> {
    const { queries, index } = this.layout;
    return {
      collection: this.ref.id,
      watch: (watcher) => this.watch(name, values, watcher, options),
      read: () => this.snapshot(this.query(name, values, options)),
      writtenSince: (at) => this.writtenSince(at),
      update: (result, written) =>
        runQuery(withWrites(result, written), queries[name], values, index).slice(0, options.limit),
      count: options.limit === undefined ? () => this.count(name, values) : undefined,
    };
  }

  /** One document to keep up to date, as a list of none or one. */
  liveOne(id: string): LiveQuery<T> {
    return {
      collection: this.ref.id,
      watch: (watcher) => this.watchOne(id, watcher),
      read: () => this.snapshot(this.ref.where(FieldPath.documentId(), '==', id)),
      writtenSince: (at) => this.writtenSince(at),
      update: (result, written) => withWrites(result, written).filter((stored) => stored.id === id),
    };
  }

  /** Listens to a query. Returns the function that stops it. */
  watch(name: Q, values: QueryValue[], watcher: Watcher<T>, options: FindOptions = {}): () => void {
    const known = new Map<string, Stored<T>>();
    return this.listen(watcher, (fail) =>
      this.query(name, values, options).onSnapshot((snapshot) => {
        try {
          const changed: Stored<T>[] = [];
          for (const { type, doc } of snapshot.docChanges()) {
            if (type === 'removed') known.delete(doc.id);
            else changed.push(this.decode(doc));
          }
          for (const stored of changed) known.set(stored.id, stored);
          this.meter.reads += Math.max(1, changed.length);
          watcher.next(
            snapshot.docs.flatMap(({ id }) => known.get(id) ?? []),
            changed,
          );
        } catch (error) {
          fail(error as Error);
        }
      }, fail),
    );
  }

  /** Listens to one document, which shows as a list of none or one. */
  watchOne(id: string, watcher: Watcher<T>): () => void {
    return this.listen(watcher, (fail) =>
      this.ref.doc(id).onSnapshot((snapshot) => {
        try {
          this.meter.reads += 1;
          const all = snapshot.exists ? [this.decode(snapshot)] : [];
          watcher.next(all, all);
        } catch (error) {
          fail(error as Error);
        }
      }, fail),
    );
  }

  /** Writes the value unconditionally, replacing any document that is there. */
  put(id: string, value: T): Write {
    return { kind: 'writes', add: (batch) => batch.set(this.ref.doc(id), this.encode(value, false)) };
  }

  /** Writes only if the document is still as `previous` found it; without `previous`, only if there is none. */
  save(id: string, value: T, previous?: Stored<T>): Write {
    const doc = this.ref.doc(id);
    return {
      kind: 'writes',
      add: (batch) =>
        previous
          ? batch.update(doc, this.encode(value, true), { lastUpdateTime: previous.version })
          : batch.create(doc, this.encode(value, false)),
    };
  }

  /** Deletes only if the document is still as it was found. */
  remove({ id, version }: Stored<T>): Write {
    return { kind: 'deletes', add: (batch) => batch.delete(this.ref.doc(id), { lastUpdateTime: version }) };
  }

  private writtenSince(at: Instant): Promise<Snapshot<T>> {
    return this.snapshot(this.ref.where(WRITTEN_AT, '>', new Date(at)));
  }

  private async snapshot(query: Query): Promise<Snapshot<T>> {
    const { docs, readTime } = await outsideDomain(() => query.get());
    this.meter.reads += Math.max(1, docs.length);
    return { found: docs.map((doc) => this.decode(doc)), at: this.layout.clock?.() ?? readTime.toMillis() };
  }

  private listen(watcher: Watcher<T>, start: (fail: (error: Error) => void) => () => void): () => void {
    const stop = start((error) => {
      stop();
      watcher.error(error);
    });
    return stop;
  }

  private query(name: Q, values: QueryValue[], { limit }: FindOptions): Query {
    const { where = [], orderBy } = this.layout.queries[name];
    let query = where.reduce<Query>((built, [field, operator], i) => built.where(field, operator, values[i]), this.ref);
    if (orderBy) query = query.orderBy(...orderBy);
    return limit === undefined ? query : query.limit(limit);
  }

  private encode(value: T, update: boolean): DocumentData {
    const data: DocumentData = { v: FORMAT_VERSION, body: JSON.stringify(value) };
    const { history, clock } = this.layout;
    if (!history) data[WRITTEN_AT] = clock ? new Date(clock()) : FieldValue.serverTimestamp();
    for (const [field, content] of Object.entries(this.layout.index(value))) {
      if (content !== undefined) data[field] = content;
      else if (update) data[field] = FieldValue.delete();
    }
    return data;
  }

  private decode(snapshot: DocumentSnapshot): Stored<T> {
    const format: unknown = snapshot.get('v');
    if (format !== FORMAT_VERSION) throw new FormatError(snapshot.ref.path, format);
    const value = JSON.parse(snapshot.get('body') as string) as T;
    return { id: snapshot.id, value, version: snapshot.updateTime as Timestamp };
  }
}

/** A document written by a newer release. It is left alone, and the work is retried. */
class FormatError extends Error {
  constructor(path: string, format: unknown) {
    super(`${path} has format version ${String(format)} and this release reads ${FORMAT_VERSION}: upgrade Hatchwatch`);
  }
}
