// Stores new messages with their leases, and the Signal lock, already taken in the same commit. That spares a warning
// two round trips to Firestore.
import { values, type Write } from '../../cloud/collection.ts';
import { isConflict } from '../../cloud/conflict.ts';
import { withFallbackTime } from '../../core/delivery/fallback.ts';
import { isUnheard, leased } from '../../core/delivery/lane.ts';
import { heldUntil } from '../../core/delivery/rate-limit.ts';
import type { OutboxMessage } from '../../core/records.ts';
import { channelOf } from '../../core/settings/channels.ts';
import type { Context } from '../context.ts';
import { followsSent } from './last-sent.ts';
import { timeoutOf } from '../signal/client.ts';
import { knownService } from '../signal/status.ts';
import { messagesEndedBy } from './lane.ts';
import { changeLeased, LEASE_MARGIN, type Lease } from './lease.ts';
import { SIDE_BY_SIDE } from './send-round.ts';
import { SignalLock } from './signal-lock.ts';

export interface InitialLeases {
  /** Signal messages that can be sent at once. */
  leases: Lease[];
  lock?: SignalLock;
}

function firstInTheirLanes({ config, waitsForSignal }: Context, messages: OutboxMessage[]): OutboxMessage[] {
  if (waitsForSignal === false) return [];
  const alone = messages.filter(({ lane }) => messages.filter((other) => other.lane === lane).length === 1);
  return alone.filter(({ kind, to }) => kind !== 'summary' && !channelOf(config, to)).slice(0, SIDE_BY_SIDE);
}

/**
 * The ids of the messages that can be sent at once: nothing is ahead of them in their lane, and they are not the all
 * clear for a warning that never arrived.
 */
async function freeToGo(context: Context, messages: OutboxMessage[], previousRank?: number): Promise<string[]> {
  if (messages.every((message) => followsSent(context.store, message, previousRank)))
    return messages.map(({ id }) => id);
  const allClears = new Map(messages.filter(({ kind }) => kind === 'resolved').map((one) => [one.incident, one]));
  const [inLanes, ended] = await Promise.all([
    context.store.outbox.find('pendingInAny', [messages.map(({ lane }) => lane)]).then(values),
    Promise.all([...allClears].map(async ([id, one]) => [id, await messagesEndedBy(context, one)] as const)),
  ]);
  const ofIncident = new Map(ended);
  const isFree = (message: OutboxMessage): boolean => {
    if (inLanes.some(({ id, lane }) => lane === message.lane && id !== message.id)) return false;
    return message.kind !== 'resolved' || !isUnheard(message, ofIncident.get(message.incident) ?? []);
  };
  return messages.filter(isFree).map(({ id }) => id);
}

/** Commits `writes` and the new messages together, or throws as `Store.commit` does. */
export async function commitWithLeases(
  context: Context,
  writes: Write[],
  drafts: OutboxMessage[],
  previousRank?: number,
): Promise<InitialLeases> {
  const { config, store, now } = context;
  const messages = drafts.map((message) => withFallbackTime(message, config));
  // A confirmation's id comes from the reply, so creating it fails for a reply that is handled twice.
  const add = (message: OutboxMessage): Write =>
    message.kind === 'confirmation' ? store.outbox.save(message.id, message) : store.outbox.put(message.id, message);
  const plainly = (): Promise<InitialLeases> =>
    store.commit([...writes, ...messages.map(add)]).then(() => ({ leases: [] }));
  const first = firstInTheirLanes(context, messages);
  if (first.length === 0) return plainly();
  const { daemon, rateLimits } = await knownService(context);
  if (first.some(({ to }) => heldUntil(rateLimits, to, now()))) return plainly();

  const timeout = timeoutOf(config.signal);
  const claim = daemon ? undefined : SignalLock.claim(context, timeout);
  const taken = first.map((message) => leased(message, now() + timeout + LEASE_MARGIN));
  const rest = messages.filter((message) => !first.includes(message));
  // The lanes are read while the commit runs, to save time. That misses nothing, because any earlier message in them
  // was stored before this rule's state was read.
  const checking = freeToGo(context, first, previousRank).catch((): string[] => []);
  let versions;
  try {
    versions = await store.commit([...taken.map(add), ...(claim ? [claim[0]] : []), ...writes, ...rest.map(add)]);
  } catch (error) {
    // The conflict may only mean that another instance holds the lock, and then a commit without leases succeeds. Any
    // other conflict is thrown again by that commit.
    if (claim && isConflict(error)) return plainly();
    throw error;
  }

  const free = await checking;
  const leases: Lease[] = [];
  for (const [i, value] of taken.entries()) {
    const lease = versions[i] && { id: value.id, value, version: versions[i] };
    const giveBack = (one: OutboxMessage): OutboxMessage => ({ ...one, sending: undefined, attempts: 0, dueAt: now() });
    if (lease && free.includes(value.id)) leases.push(lease);
    else if (lease) await changeLeased(context, lease, giveBack);
  }
  const version = versions[taken.length];
  return { leases, lock: claim && version && new SignalLock(context, store.signalLock.written(claim[1], version)) };
}
