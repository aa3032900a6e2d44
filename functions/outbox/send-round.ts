// One invocation's work on the outbox: sending what is ready, either side by side or one at a time.
import { setTimeout as sleep } from 'node:timers/promises';
import { values } from '../../cloud/collection.ts';
import { byUrgency, isNewWarning, isStuck } from '../../core/delivery/retry.ts';
import { SECOND, type Instant } from '../../core/duration.ts';
import type { OutboxMessage } from '../../core/records.ts';
import { channelOf } from '../../core/settings/channels.ts';
import { forEachConcurrently } from '../concurrency.ts';
import type { Context } from '../context.ts';
import { noteSent } from './last-sent.ts';
import { timeoutOf } from '../signal/client.ts';
import { rateLimitFor } from '../signal/status.ts';
import type { InitialLeases } from './commit-with-leases.ts';
import { readyMessages, type ReadyMessage } from './lane.ts';
import { takeLease, type Lease } from './lease.ts';
import { recordAttempt } from './record-attempt.ts';
import { lockedSender, type Sender } from './sender.ts';
import { SignalLock } from './signal-lock.ts';

/** How many requests go to a daemon or a channel at once. */
export const SIDE_BY_SIDE = 4;
/**
 * How far back to look for other instances' messages. A slow commit, or a clock that is behind, can store one this long
 * after its `dueAt`.
 */
const STORING = 15 * SECOND;

/** Milliseconds by which recording a send is put off, so that it does not compete with the start of the next. */
const NEXT_SEND = 10;

type Ready = ReadyMessage & { readAt: Instant };

interface Tried {
  arrived: boolean;
  /** Settles when the outcome is stored and the message's lane has been looked at again. */
  recorded: Promise<void>;
}

/**
 * Marks work that will be awaited later, so that Node does not report its failure as an unhandled rejection meanwhile.
 */
function later(work: Promise<void>): Promise<void> {
  work.catch(() => undefined);
  return work;
}

export class SendRound {
  /** The latest attempt got no answer that could be understood. */
  inDoubt = false;
  /** The lanes whose first message is ready and has not been tried. */
  private readonly ready = new Map<string, Ready>();
  private lookedAt: Instant;

  /** No send is begun after `deadline`. `onFailure` hears of each message whose attempt has failed. */
  constructor(
    private readonly context: Context,
    private readonly deadline: Instant,
    private readonly onFailure: (message: OutboxMessage) => void,
  ) {
    this.lookedAt = context.now();
  }

  /** The lanes that there was no time for. */
  get left(): string[] {
    return [...this.ready.keys()];
  }

  private async add(lanes: string[]): Promise<void> {
    const readAt = this.context.now();
    for (const one of await readyMessages(this.context, lanes)) this.ready.set(one.value.lane, { ...one, readAt });
  }

  /** Sends a message that has its lease. */
  private async send(sender: Sender, lease: Lease, pause = 0): Promise<Tried> {
    const sent = await sender.send(lease);
    this.inDoubt = sent?.attempt.outcome === 'uncertain';
    const finish = async (): Promise<void> => {
      if (pause > 0) await sleep(pause);
      const message = sent && (await recordAttempt(this.context, sent.lease, sent.attempt));
      if (message?.status === 'sent') noteSent(this.context.store, message);
      else if (message) this.onFailure(message);
      await this.add([lease.value.lane]);
    };
    return { arrived: sent?.attempt.outcome === 'sent', recorded: later(finish()) };
  }

  /**
   * For a daemon or a channel: sends `leases` and then what is ready in `lanes`. Summaries go last, so that each follows
   * the warnings for its recipient.
   */
  async sideBySide(sender: Sender, lanes: string[], leases: Lease[] = []): Promise<void> {
    const adding = later(this.add(lanes));
    for (const summariesToo of [false, true]) {
      await forEachConcurrently(Array(SIDE_BY_SIDE).keys(), async (place) => {
        const lease = summariesToo ? undefined : leases[place];
        if (lease) await (await this.send(sender, lease)).recorded;
        await adding;
        for (let next = this.next(); next && this.inTime(); next = this.next()) {
          if (!summariesToo && next.value.kind === 'summary') return;
          const { recorded } = await this.attempt(sender, next);
          await recorded;
        }
      });
    }
  }

  /**
   * For a service that runs one request at a time: sends while holding the lock. If another instance holds it, that
   * instance finds and sends these messages. `check` runs after every message except the stuck ones. Returns whether
   * `check` was run.
   */
  async oneAtATime(
    lanes: string[],
    { leases, lock: held }: InitialLeases,
    check?: (lock: SignalLock) => Promise<void>,
  ): Promise<boolean> {
    const timeout = timeoutOf(this.context.config.signal);
    const recording: Promise<void>[] = [];
    for (const lease of leases) {
      const pause = lease === leases.at(-1) ? 0 : NEXT_SEND;
      if (held && (await held.keepFor(timeout)))
        recording.push((await this.send(lockedSender(this.context, held), lease, pause)).recorded);
    }
    await Promise.all([this.add(lanes), ...recording]);
    let checked = false;
    for (let lock = held; lock || ((this.ready.size > 0 || (check && !checked)) && this.inTime()); lock = undefined) {
      lock ??= await SignalLock.take(this.context, timeout);
      if (!lock) {
        this.ready.clear();
        break;
      }
      try {
        if (await this.sendWithLock(lock, checked ? undefined : check)) checked = true;
      } finally {
        await lock.release();
      }
      // Another instance may have stored messages and then found the lock taken. They are looked for after the lock is
      // released, so that none is left behind.
      await this.lookForOthers();
    }
    return checked;
  }

  /** Sends until nothing is ready, the time is up or the lock is lost. Returns whether `check` was run. */
  private async sendWithLock(lock: SignalLock, check?: (lock: SignalLock) => Promise<void>): Promise<boolean> {
    const sender = lockedSender(this.context, lock);
    const recording: Promise<void>[] = [];
    let checked = false;
    try {
      while (this.inTime()) {
        const next = await this.nextOfAll();
        const checkNow = check && !checked && (!next || isStuck(next.value));
        if (!(next ?? checkNow) || !(await lock.keepFor(sender.timeout))) break;
        if (checkNow) await check(lock).then(() => (checked = true));
        else if (next) {
          const { arrived, recorded } = await this.attempt(sender, next);
          recording.push(recorded);
          // A new warning need not wait until a success is recorded. A failure may tell it to hold back.
          const following = this.next();
          if (!arrived || !following || !isNewWarning(following.value)) await Promise.all(recording.splice(0));
        }
      }
    } finally {
      await Promise.all(recording);
    }
    return checked;
  }

  private inTime(): boolean {
    return this.context.now() < this.deadline;
  }

  private next(): Ready | undefined {
    return [...this.ready.values()].sort(byUrgency)[0];
  }

  /**
   * The next message to send. Unless that is a new warning, this first looks for new warnings that other instances have
   * stored.
   */
  private async nextOfAll(): Promise<Ready | undefined> {
    const next = this.next();
    if ((next && isNewWarning(next.value)) || this.context.now() - this.lookedAt < SECOND / 10) return next;
    await this.lookForOthers();
    return this.next();
  }

  private async lookForOthers(): Promise<void> {
    const { config, store, now } = this.context;
    const since = this.lookedAt - STORING;
    this.lookedAt = now();
    const due = values(await store.outbox.find('dueBetween', [since, now() + SECOND]));
    const forSignal = due.filter(({ status, to }) => status === 'pending' && !channelOf(config, to));
    await this.add(forSignal.filter(({ id, lane }) => this.ready.get(lane)?.id !== id).map(({ lane }) => lane));
  }

  private async attempt(sender: Sender, found: Ready): Promise<Tried> {
    const { lane, kind, to } = found.value;
    this.ready.delete(lane);
    // A lane may have moved on while this message waited for others.
    const outdated = kind === 'summary' || this.context.now() - found.readAt >= SECOND;
    const again =
      outdated || (await rateLimitFor(this.context, to)) ? await readyMessages(this.context, [lane]) : [found];
    const ready = again.find(({ value }) => value.lane === lane);
    if (!ready) return { arrived: false, recorded: Promise.resolve() };
    const lease = await takeLease(this.context, ready, sender.timeout);
    return lease ? this.send(sender, lease) : { arrived: false, recorded: later(this.add([lane])) };
  }
}
