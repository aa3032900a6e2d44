import { values } from '../../cloud/collection.ts';
import { sortKey } from '../../cloud/store.ts';
import type { Instant } from '../../core/duration.ts';
import type { Device } from '../../core/readings/types.ts';
import { describeError } from '../../core/redact.ts';
import type { ListedDevice } from '../../core/wire.ts';
import { retryDelay } from '../retry-delay.ts';
import type { Feed, Stop } from '../feeds/feed.ts';
import { rejected } from '../refusal.ts';
import type { SiteFeeds } from '../feeds/site-feeds.ts';
import type { Cursor } from './cursor.ts';
import { encodeReading, type EncodedReading, type Page } from './encoded-reading.ts';
import type { LatestReadings } from './latest-readings.ts';

const SMALLEST_PAGE = 16;
const LARGEST_PAGE = 200;
const END_OF_TIME = Number.MAX_SAFE_INTEGER;

export interface Range {
  deviceId: string;
  /** Left out, history starts at the oldest reading. */
  from?: Instant;
  /** History stops before this, and nothing live follows. */
  to?: Instant;
  cursor?: Cursor;
}

/**
 * Walks through one device's readings at its reader's pace. History is what was stored when the walk began, by
 * time; everything stored later follows by `n`. So each reading comes once, even one that arrives late. All it
 * holds is its place and one page.
 */
export class ReadingFollower {
  private place?: Cursor;
  /** The follower began before the device's first report, so there is no history. */
  private early = false;
  private page: EncodedReading[] = [];
  private busy = false;
  private failures = 0;
  private retry?: NodeJS.Timeout;
  private latestReadings?: Feed<LatestReadings>;
  private unlisten?: Stop;

  /** `wake` is called when `next` may have more to give. */
  constructor(
    private readonly feeds: SiteFeeds,
    private readonly range: Range,
    private readonly wake: () => void,
  ) {}

  start(): void {
    this.latestReadings = this.feeds.latestReadings(this.range.deviceId);
    this.place = this.range.cursor;
    this.unlisten = this.latestReadings.listen(() => {
      this.settle();
      this.wake();
    });
    this.settle();
  }

  stop(): void {
    this.unlisten?.();
    this.latestReadings = undefined;
    clearTimeout(this.retry);
  }

  /** Whether all the history has been given. */
  get caughtUp(): boolean {
    return this.page.length === 0 && (this.place ? this.place.after === undefined : this.early);
  }

  /** Whether it is waiting for Firestore. */
  get loading(): boolean {
    return this.busy || !this.latestReadings?.value;
  }

  /** The next reading, if it is at hand. `room` is how many the reader could take, which sizes the next query. */
  next(room: number): EncodedReading | undefined {
    if (this.page.length > 0) return this.page.pop();
    const { place } = this;
    if (!this.latestReadings?.value || this.busy) return undefined;
    const { listing, device, recent } = this.latestReadings.value;
    if (!listing) throw rejected(`There is no device "${this.range.deviceId}".`);
    if (!device || !place) return undefined;
    if (place === this.range.cursor && place.n > device.count) return this.load(this.verify(place));
    const size = Math.min(Math.max(Math.ceil(room), SMALLEST_PAGE), LARGEST_PAGE);
    if (place.after !== undefined) return this.load(this.history(place, place.after, listing, size));
    if (this.range.to !== undefined || place.n >= device.count) return undefined;
    const item = recent.get(place.n + 1);
    if (!item) return this.load(recent.fetchAfter(place.n, device, listing, size));
    this.place = item.cursor;
    return item;
  }

  /** Fixes where history ends, and starts again if the config has given the id to another device. */
  private settle(): void {
    const { listing, device } = this.latestReadings?.value ?? {};
    if (!listing) return;
    if (!device) this.early = true;
    else if (!this.place && this.early) this.place = { key: device.key, n: 0 };
    else if (this.place?.key !== device.key) this.place = this.beginning(device);
  }

  private beginning({ key, count, position }: Device): Cursor {
    const { from = 0 } = this.range;
    const nothingSince = count === 0 || (position !== undefined && position.at < from);
    return { key, n: count, after: nothingSince ? undefined : sortKey(from) };
  }

  private async history({ key, n }: Cursor, after: string, listing: ListedDevice, limit: number): Promise<Page> {
    const bounds = [key, after, sortKey(this.range.to ?? END_OF_TIME)];
    const found = await this.feeds.store.readings.find('ofDevice', bounds, { limit });
    const readings = values(found);
    const last = readings[limit - 1];
    return {
      items: readings
        .filter((reading) => reading.n <= n)
        .map((reading) => encodeReading(reading, listing, { key, n, after: sortKey(reading.at, reading.order) })),
      end: { key, n, after: last && sortKey(last.at, last.order) },
    };
  }

  /** A cursor can be ahead because this instance lags, or because the database was restored or wiped. */
  private async verify(cursor: Cursor): Promise<Page> {
    const device = (await this.feeds.store.devices.get(cursor.key))?.value;
    return { items: [], end: device && device.count < cursor.n ? this.beginning(device) : { ...cursor } };
  }

  private load(query: Promise<Page>): undefined {
    const asked = this.place;
    const resume = (): void => {
      this.busy = false;
      if (this.latestReadings) this.wake();
    };
    this.busy = true;
    query.then(
      ({ items, end }) => {
        this.failures = 0;
        if (this.place === asked) [this.page, this.place] = [items.toReversed(), end];
        resume();
      },
      (error: unknown) => {
        if (!this.latestReadings) return;
        this.feeds.log.warn(`Reading the history of ${this.range.deviceId} failed: ${describeError(error)}`);
        this.retry = setTimeout(resume, retryDelay(++this.failures));
      },
    );
  }
}
