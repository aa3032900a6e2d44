import { values, type Watcher } from '../../cloud/collection.ts';
import type { LiveQuery } from '../../cloud/live-query.ts';
import type { Duration } from '../../core/duration.ts';
import { describeError } from '../../core/redact.ts';
import type { Logger } from '../../runtime/log.ts';
import { retryDelay } from '../retry-delay.ts';
import { Feed, type FeedOptions, type Stop } from './feed.ts';
import type { FeedSource } from './source.ts';

interface Listener {
  broken: boolean;
  restart(): void;
  stop: Stop;
}

export interface ListenersOptions {
  /** A cheap read, which settles only if Firestore answers. */
  probe: () => Promise<unknown>;
  /** How long all listeners may be silent before a probe, and how long the probe may take. */
  probeEvery: Duration;
  log: Logger;
}

/**
 * Keeps Firestore listeners running. One that reports an error is restarted with backoff. While Firestore is out of
 * reach the client library retries without reporting anything, so a long silence is checked with a read.
 */
export class Listeners implements FeedSource {
  /** Whether what the listeners hold may be old. */
  readonly stale = new Feed<boolean>((set) => {
    this.report = () => set(this.unreachable || [...this.running].some(({ broken }) => broken));
    this.report();
    return () => (this.report = undefined);
  });
  readonly hasTimers = true;
  private readonly running = new Set<Listener>();
  private report?: () => void;
  private timer?: NodeJS.Timeout;
  private heard = false;
  private probing = false;
  private unreachable = false;

  constructor(private readonly options: ListenersOptions) {}

  start(): void {
    this.timer = setInterval(() => this.check(), this.options.probeEvery).unref();
  }

  stop(): void {
    clearInterval(this.timer);
    for (const listener of this.running) listener.stop();
  }

  /** The result of a query as a feed. It keeps its last value while the listener is broken. */
  query<T>(name: string, query: LiveQuery<T>, options: FeedOptions): Feed<T[]> {
    return new Feed((set) => this.keepWatching(name, (watcher: Watcher<T>) => query.watch(watcher), set), options);
  }

  sample<T>(read: () => T, every: Duration): Feed<T> {
    return new Feed((set) => {
      set(read());
      const timer = setInterval(() => set(read()), every).unref();
      return () => clearInterval(timer);
    });
  }

  private keepWatching<T>(name: string, watch: (watcher: Watcher<T>) => Stop, set: (values: T[]) => void): Stop {
    let failures = 0;
    let halt: Stop;
    const watcher: Watcher<T> = {
      next: (all) => {
        this.heard = true;
        set(values(all));
        failures = 0;
        if (listener.broken) mark(false);
      },
      error: (error) => {
        this.options.log.warn(`The listener on ${name} broke and will be restarted: ${describeError(error)}`);
        const timer = setTimeout(() => listener.restart(), retryDelay(++failures));
        halt = () => clearTimeout(timer);
        mark(true);
      },
    };
    const mark = (broken: boolean): void => {
      listener.broken = broken;
      this.report?.();
    };
    const listener: Listener = {
      broken: false,
      restart: () => {
        halt();
        halt = watch(watcher);
        mark(true);
      },
      stop: () => {
        if (!this.running.delete(listener)) return;
        halt();
        this.report?.();
      },
    };
    halt = watch(watcher);
    this.running.add(listener);
    return listener.stop;
  }

  private check(): void {
    const quiet = !this.heard && this.running.size > 0;
    this.heard = false;
    if (quiet && this.probing) this.lost('no answer');
    if (!quiet && !this.unreachable) return;
    this.probing = true;
    this.options.probe().then(
      () => this.reached(),
      (error: unknown) => this.lost(describeError(error)),
    );
  }

  private lost(reason: string): void {
    if (!this.unreachable) this.options.log.warn(`Firestore is out of reach: ${reason}`);
    this.unreachable = true;
    this.report?.();
  }

  /** After an outage the library may wait another minute before it tries again, so the listeners start afresh. */
  private reached(): void {
    this.probing = false;
    if (!this.unreachable) return;
    this.options.log.info('Firestore answers again');
    for (const listener of this.running) listener.restart();
    this.unreachable = false;
    this.report?.();
  }
}
