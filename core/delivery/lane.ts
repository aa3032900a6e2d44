// What happens next in a lane: the pending messages of one rule to one recipient, in their order.
import { finished } from '../delivery.ts';
import { MINUTE, SECOND, type Duration, type Instant } from '../duration.ts';
import type { Mute, OutboxMessage } from '../records.ts';
import type { Site } from '../settings/site.ts';
import type { Settings } from '../settings/types.ts';
import { isAcknowledged, isSnoozedOrMuted } from './extended.ts';
import { inDoubt, isOutOfDoubts, isTooOld } from './retry.ts';
import { joinSummaries, LATE, summarise, summaryText, type Backlog } from './summary.ts';
import { REASONS, sayDelayed } from './words.ts';

/**
 * Rules finish a backlog at different moments, so their late reports are collected into one message until none has come
 * for this long.
 */
const GATHER = 5 * SECOND;

export type Next =
  | { step: 'wait' }
  /** These have to be stored together, and the lane looked at again. */
  | { step: 'store'; messages: OutboxMessage[] }
  | { step: 'send'; message: OutboxMessage };

export interface LaneFacts {
  config: Pick<Settings, 'recipients' | 'site'>;
  /** How long another instance may go on with an older or newer config. */
  configLag: Duration;
  now: Instant;
  /** The lane's incidents. It is given only when `isBacklog` holds for the lane. */
  backlog?: Backlog;
  /** Given when the first message is an all clear that has not been tried: every message of the incidents that it ends. */
  ofIncident?: OutboxMessage[];
  /** Given when the first message is a summary: the warnings that are pending for the same recipient. */
  warnings?: OutboxMessage[];
  /**
   * The first message is for Signal, and the service is known to be down. It is given only once that message has
   * `DOUBTS_WHILE_DOWN` uncertain attempts.
   */
  serviceDown?: boolean;
  /** Given when the first message is extended. */
  mutes?: Mute[];
  /** The end of a rate limit that other messages have met. */
  heldUntil?: Instant;
}

type Lane = [OutboxMessage, ...OutboxMessage[]];

function store(...messages: OutboxMessage[]): Next {
  return { step: 'store', messages };
}

/**
 * Postpones the whole lane until `time`. Each message gets that `dueAt`, so that the ticks until then do not read it.
 */
function waitUntil(lane: Lane, time: Instant): Next {
  const early = lane.filter(({ dueAt = 0 }) => dueAt < time);
  return early.length > 0 ? store(...early.map((message) => ({ ...message, dueAt: time }))) : { step: 'wait' };
}

/**
 * Stores messages that were replaced. If the service had told the first one to wait, the next message in the lane
 * inherits that wait.
 */
function keepingWait(lane: Lane, changed: OutboxMessage[]): Next {
  const { notBefore } = lane[0];
  const heir = lane.find(({ id }) => !changed.some((other) => other.id === id));
  return notBefore !== undefined && heir && heir !== lane[0]
    ? store(...changed, { ...heir, notBefore })
    : store(...changed);
}

/** The warnings that a later one of the same incident has made pointless. */
function superseded(lane: Lane): OutboxMessage[] {
  const warnings = lane.filter(({ kind }) => kind === 'alert');
  const newest = new Map(warnings.map(({ incident, id }) => [incident, id]));
  return warnings
    .filter(({ incident, id }) => newest.get(incident) !== id)
    .map((old) => ({ ...finished(old, 'skipped', REASONS.superseded), replacedBy: newest.get(old.incident) }));
}

/** Whether someone certainly got none of the warnings that an all clear is about. */
export function isUnheard({ to }: OutboxMessage, ofIncident: OutboxMessage[]): boolean {
  const warnings = ofIncident.filter((other) => other.kind === 'alert' && other.to === to);
  return warnings.length > 0 && !warnings.some(({ status, uncertain }) => status === 'sent' || uncertain);
}

function firstIncidentOf({ firstIncident, incident }: OutboxMessage): string | undefined {
  return firstIncident ?? incident;
}

/** Why the first message will never be sent, if that is so. */
function givenUp([head, ...behind]: Lane, { ofIncident, now }: LaneFacts): OutboxMessage | undefined {
  // An extended warning can wait for hours, so it makes way for any message behind it.
  if (isOutOfDoubts(head) && (!head.extended || behind.length > 0))
    return finished(head, 'failed', head.extended ? head.error : REASONS.cutOff);
  if (head.kind === 'confirmation' && isTooOld(head, now)) return finished(head, 'failed', REASONS.expired);
  if (ofIncident && isUnheard(head, ofIncident)) return finished(head, 'skipped', REASONS.unheard);
  const over = behind.some((one) => one.kind === 'resolved' && firstIncidentOf(one) === firstIncidentOf(head));
  return head.refused && over ? finished(head, 'failed', head.error) : undefined;
}

/** Joins a recipient's summaries, and holds them back behind any warning. Undefined once the first is ready to go. */
function gather(lane: Lane, { config, warnings = [], now }: LaneFacts): Next | undefined {
  const [head, second] = lane;
  const newest = Math.max(...lane.map(({ createdAt, missed }) => (missed ? 0 : createdAt)));
  if (now - newest < GATHER && now - head.createdAt < LATE) return { step: 'wait' };
  const both = second && joinSummaries(head, second, config.site, now);
  if (both) return store(both, { ...finished(second, 'skipped', REASONS.summarised), replacedBy: head.id });
  const retried = warnings.filter(({ sending, extended }) => !sending && !extended);
  const retryAt = Math.min(...retried.map(({ dueAt = now }) => dueAt));
  return retryAt > now && retryAt < Infinity ? waitUntil(lane, retryAt) : undefined;
}

/** Ends or pauses an extended warning that people have answered. Undefined if it may go. */
function holdExtended(lane: Lane, { backlog, mutes = [], now }: LaneFacts): Next | undefined {
  const [head] = lane;
  const incident = backlog?.incidents.find(({ id }) => id === head.incident);
  if (!head.extended || !incident) return undefined;
  if (isAcknowledged(head, incident)) return store(finished(head, 'skipped', REASONS.acknowledged));
  // A mute can be lifted early, so the wait is short.
  return isSnoozedOrMuted(incident, mutes, now) ? waitUntil(lane, now + 15 * MINUTE) : undefined;
}

export function nextFor(waiting: OutboxMessage[], facts: LaneFacts): Next {
  const { config, configLag, backlog, serviceDown, now, heldUntil = now } = facts;
  if (waiting.some(({ sending, dueAt = now }) => sending && dueAt > now)) return { step: 'wait' };
  // A message that is still marked as sending has a lease that ran out: its process died during the send, so it may
  // have arrived.
  const [head, ...behind] = waiting.map((one) => (one.sending ? { ...inDoubt(one), sending: undefined } : one));
  if (!head) return { step: 'wait' };
  const lane: Lane = [head, ...behind];

  if (head.kind !== 'confirmation' && !Object.values(config.recipients).flat().includes(head.to)) {
    // A young message may come from an instance that already has a config with a new recipient.
    const old = lane.filter(({ createdAt }) => now - createdAt > configLag);
    return old.length > 0 ? store(...old.map((one) => finished(one, 'skipped', REASONS.unlisted))) : { step: 'wait' };
  }
  const replaced = superseded(lane);
  if (replaced.length > 0) return keepingWait(lane, replaced);
  const dropped = givenUp(lane, facts);
  if (dropped) return store(dropped);
  const summarised = backlog ? summarise(lane, backlog, config.site, now) : [];
  if (summarised.length > 0) return keepingWait(lane, summarised);
  const gathering = head.kind === 'summary' ? gather(lane, facts) : undefined;
  if (gathering) return gathering;

  // An untried message's `dueAt` is ignored, because it only records how long the messages ahead of it had to wait.
  const dueAt = Math.max(head.attempts > 0 ? (head.dueAt ?? now) : now, head.notBefore ?? now, heldUntil);
  if (dueAt > now) return waitUntil(lane, dueAt);
  if (serviceDown) return waitUntil(lane, now + 2 * MINUTE);
  return holdExtended(lane, facts) ?? { step: 'send', message: head };
}

/** Claims a message for one attempt. It has to be stored before sending, and `until` must outlast the send. */
export function leased(message: OutboxMessage, until: Instant): OutboxMessage {
  return { ...message, sending: true, attempts: message.attempts + 1, dueAt: until };
}

export function textToSend(message: OutboxMessage, site: Site, now: Instant): string {
  const { text, missed, createdAt } = message;
  if (missed) return summaryText(message, site, now);
  return now - createdAt > LATE ? `${text}\n${sayDelayed(createdAt, site, now)}` : text;
}
