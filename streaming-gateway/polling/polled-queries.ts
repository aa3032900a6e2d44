import { values, type Stored } from '../../cloud/collection.ts';
import type { LiveQuery, Snapshot } from '../../cloud/live-query.ts';
import { MINUTE, SECOND, type Duration, type Instant } from '../../core/duration.ts';
import { describeError } from '../../core/redact.ts';
import type { Logger } from '../../runtime/log.ts';
import { Feed } from '../feeds/feed.ts';
import type { FeedSource } from '../feeds/source.ts';

/** An answer's `age` vouches for these, so they are read however soon after the last a refresh comes. */
const AT_EVERY_REFRESH = ['incidents', 'devices'];
/**
 * How many polls pass between two reads of another collection. Even a read that finds nothing is billed, so reading every
 * collection at each poll would not fit Firestore's free quota. When an incident changes, all of them are read.
 */
const POLLS_BETWEEN_LOOKS: Record<string, number> = { status: 3, rules: 3 };
const POLLS_FOR_THE_REST = 6;
/** A result is counted this often, in polls, to notice documents that were deleted. */
const POLLS_BETWEEN_COUNTS = 30;
/** A result is read afresh this often, in polls, in case the database was restored or edited by hand. */
const POLLS_BETWEEN_REREADS = 1080;

/**
 * Firestore dates a write shortly before the write can be read, so each look reaches back this far before the last
 * one. Incidents change rarely and matter most, so they get a wide margin.
 */
function overlapFor(collection: string): Duration {
  return collection === 'incidents' ? MINUTE : 5 * SECOND;
}

/** One query that somebody follows. The times are by this process's clock, except for the one in `snapshot`. */
interface Followed {
  query: LiveQuery<unknown>;
  publish(values: unknown[]): void;
  /** Left out until the first read has succeeded. */
  snapshot?: Snapshot<unknown>;
  readAt: Instant;
  lookedAt: Instant;
  countedAt: Instant;
}

export interface PolledQueriesOptions {
  /** The time between two polls of one client. */
  every: Duration;
  now: () => Instant;
  log: Logger;
}

function sameDocuments(a: Stored<unknown>[], b: Stored<unknown>[]): boolean {
  return a.length === b.length && a.every((stored, i) => stored === b[i]);
}

/** Keeps feeds current without listeners or timers. Nothing is read except when a feed starts and during `refresh`. */
export class PolledQueries implements FeedSource {
  /** A poll that cannot reach Firestore fails as a whole, so an answer is never stale. */
  readonly stale = new Feed<boolean>((set) => {
    set(false);
    return () => undefined;
  });
  readonly hasTimers = false;
  private readonly followed = new Set<Followed>();
  private readonly samplers = new Set<() => void>();

  constructor(private readonly options: PolledQueriesOptions) {}

  /** The feed does not linger: the poll endpoint keeps a request's feeds running from one poll to the next. */
  query<T>(name: string, query: LiveQuery<T>): Feed<T[]> {
    return new Feed((publish) => {
      const followed: Followed = { query, publish, readAt: 0, lookedAt: 0, countedAt: 0 };
      this.followed.add(followed);
      // If this fails, the next refresh tries again.
      this.read(followed).catch((error) => this.options.log.warn(`Reading ${name} failed: ${describeError(error)}`));
      return () => this.followed.delete(followed);
    });
  }

  sample<T>(read: () => T): Feed<T> {
    return new Feed((set) => {
      const take = (): void => set(read());
      take();
      this.samplers.add(take);
      return () => this.samplers.delete(take);
    });
  }

  /** Brings every feed that is due up to date. It fails if any read does. */
  async refresh(): Promise<void> {
    for (const take of this.samplers) take();
    const collections = [...new Set([...this.followed].map(({ query }) => query.collection))];
    const due = collections.filter(
      (collection) =>
        AT_EVERY_REFRESH.includes(collection) ||
        this.queriesOf(collection).some(({ lookedAt }) =>
          this.isDue(lookedAt, POLLS_BETWEEN_LOOKS[collection] ?? POLLS_FOR_THE_REST),
        ),
    );
    const written = await Promise.all(due.map((collection) => this.lookAt(collection)));
    if (written[due.indexOf('incidents')]) {
      await Promise.all(collections.filter((other) => !due.includes(other)).map((other) => this.lookAt(other)));
    }
    await Promise.all([...this.followed].map((followed) => this.verify(followed)));
  }

  /** Polls do not arrive exactly on time, so one that is up to half an interval early counts. */
  private isDue(last: Instant, polls: number): boolean {
    return this.options.now() - last >= (polls - 0.5) * this.options.every;
  }

  private queriesOf(collection: string): Followed[] {
    return [...this.followed].filter(({ query, snapshot }) => snapshot && query.collection === collection);
  }

  /** Updates all the queries of a collection with one read of what was written, and says whether anything was. */
  private async lookAt(collection: string): Promise<boolean> {
    const queries = this.queriesOf(collection);
    if (!queries[0]) return false;
    const lookedAt = this.options.now();
    const since = Math.min(...queries.map(({ snapshot }) => snapshot?.at ?? 0));
    const { found, at } = await queries[0].query.writtenSince(since - overlapFor(collection));
    for (const followed of queries) {
      followed.lookedAt = lookedAt;
      this.accept(followed, { found: followed.query.update(followed.snapshot?.found ?? [], found), at });
    }
    return found.length > 0;
  }

  /** Reads a query afresh if it has no result yet, has not been read whole for a long time, or has lost a document. */
  private async verify(followed: Followed): Promise<void> {
    const { query, snapshot, readAt, countedAt } = followed;
    if (!snapshot || this.isDue(readAt, POLLS_BETWEEN_REREADS)) return this.read(followed);
    if (!query.count || !this.isDue(countedAt, POLLS_BETWEEN_COUNTS)) return;
    if ((await query.count()) !== snapshot.found.length) return this.read(followed);
    followed.countedAt = this.options.now();
  }

  private async read(followed: Followed): Promise<void> {
    const started = this.options.now();
    this.accept(followed, await followed.query.read());
    followed.readAt = followed.lookedAt = followed.countedAt = started;
  }

  /** A read that hung and finishes after a later one is dropped. */
  private accept(followed: Followed, snapshot: Snapshot<unknown>): void {
    const before = followed.snapshot;
    if (!this.followed.has(followed) || (before && before.at > snapshot.at)) return;
    followed.snapshot = snapshot;
    if (!before || !sameDocuments(before.found, snapshot.found)) {
      followed.publish(values(snapshot.found));
    }
  }
}
