// Outside daemon mode the Signal service runs one request at a time, so the instances share a lock, and whichever holds
// it sends for all. The lock is a document that exists only while it is held, which lets a commit take it without a
// read.
import type { Stored, Write } from '../../cloud/collection.ts';
import { unlessConflict } from '../../cloud/conflict.ts';
import { MINUTE, type Duration } from '../../core/duration.ts';
import type { SignalLockRecord } from '../../core/records.ts';
import type { Context } from '../context.ts';
import { LEASE_MARGIN } from './lease.ts';

/** The service kills a request after this long. */
const SERVICE_LIMIT = 2 * MINUTE;

/** How long to wait in all for a request that has outlasted its timeout, which the service goes on with anyway. */
export function withOvertime(timeout: Duration): Duration {
  return Math.min(4 * timeout, SERVICE_LIMIT);
}

export class SignalLock {
  constructor(
    private readonly context: Context,
    private held: Stored<SignalLockRecord> | undefined,
  ) {}

  /** The write that takes a free lock, and what the document then holds. */
  static claim(
    { store, now }: Context,
    timeout: Duration,
    lapsed?: Stored<SignalLockRecord>,
  ): [Write, SignalLockRecord] {
    const value = { until: now() + timeout + LEASE_MARGIN };
    return [store.signalLock.save(value, lapsed), value];
  }

  /**
   * Takes the lock, or returns undefined if another process holds it. A process that died loses the lock once its
   * request must have ended.
   */
  static async take(context: Context, timeout: Duration): Promise<SignalLock | undefined> {
    const { store, now } = context;
    const lock = new SignalLock(context, undefined);
    if (await lock.write(timeout)) return lock;
    lock.held = await store.signalLock.get();
    return (lock.held?.value.until ?? 0) <= now() && (await lock.write(timeout)) ? lock : undefined;
  }

  /** Makes the lock last for a request of this length. False if it has gone to another process. */
  async keepFor(timeout: Duration): Promise<boolean> {
    if (!this.held) return false;
    return this.held.value.until - this.context.now() >= timeout + LEASE_MARGIN / 2 || this.write(timeout);
  }

  async release(): Promise<void> {
    const { store } = this.context;
    if (this.held) await unlessConflict(store.commit([store.signalLock.remove(this.held)]));
    this.held = undefined;
  }

  private async write(timeout: Duration): Promise<boolean> {
    const [write, value] = SignalLock.claim(this.context, timeout, this.held);
    const [version] = (await unlessConflict(this.context.store.commit([write]))) ?? [];
    this.held = version && this.context.store.signalLock.written(value, version);
    return this.held !== undefined;
  }
}
