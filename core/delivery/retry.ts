// Decides when a message is tried again or given up. Signal has no idempotency key, so a send that may or may not have
// arrived is repeated a limited number of times: a duplicate is better than a missed warning.
import { backoff } from '../backoff.ts';
import { finished, type Attempt, type NotSent } from '../delivery.ts';
import { DAY, MINUTE, SECOND, type Duration, type Instant } from '../duration.ts';
import type { Incident, OutboxMessage } from '../records.ts';
import { spacingOf } from './extended.ts';

/** A message is given up after this many attempts that may have arrived, unless it is `extended`. */
const MOST_DOUBTS = 8;
/**
 * After this many uncertain attempts, a message saves its remaining ones until the Signal service is no longer known to
 * be down.
 */
export const DOUBTS_WHILE_DOWN = 3;
/** A refused message is given up after this many failed attempts, unless `isStillWanted` holds for it. */
const MOST_REFUSALS = 3;
/**
 * A refused event or summary has no open incident to keep it alive. It is retried for this long, so that a person can
 * fix the cause.
 */
const TIME_TO_MEND = 30 * MINUTE;
/** A retry waits for the next tick, which can add a minute to each of these. */
const LONGEST_WAIT: Record<NotSent['outcome'], Duration> = {
  unreachable: 2 * MINUTE,
  rejected: 4 * MINUTE,
  uncertain: 15 * MINUTE,
  'rate-limited': 15 * MINUTE,
};

export function isTooOld({ kind, missed, createdAt }: OutboxMessage, now: Instant): boolean {
  const life = kind === 'confirmation' ? 15 * MINUTE : missed ? 7 * DAY : DAY;
  return now - createdAt >= life;
}

/** Marks a message whose attempt may have arrived. */
export function inDoubt(message: OutboxMessage): OutboxMessage {
  return { ...message, uncertain: true, doubts: (message.doubts ?? 0) + 1 };
}

/** Whether a message has no uncertain attempts left, once this attempt is counted. */
export function isOutOfDoubts({ doubts = 0 }: OutboxMessage, attempt?: Attempt): boolean {
  return doubts + (attempt?.outcome === 'uncertain' ? 1 : 0) >= MOST_DOUBTS;
}

/** Whether a message is tried again however often it has failed. `incident` is given for a warning. */
export function isStillWanted(
  { kind, createdAt }: OutboxMessage,
  incident: Incident | undefined,
  now: Instant,
): boolean {
  if (incident && incident.closedAt === undefined) return true;
  const isEvent = incident !== undefined && incident.closedAt === incident.openedAt;
  return (isEvent || kind === 'summary') && now - createdAt < TIME_TO_MEND;
}

/** The message after an attempt: sent, given up, or due for a retry. `wanted` is the result of `isStillWanted`. */
export function afterAttempt(message: OutboxMessage, attempt: Attempt, wanted: boolean, now: Instant): OutboxMessage {
  if (attempt.outcome === 'sent') {
    const fallbackAt = message.kind === 'alert' ? undefined : message.fallbackAt;
    return { ...finished(message, 'sent', attempt.partial), sentAt: now, stamp: attempt.stamp, fallbackAt };
  }
  const { outcome, error, retryAfter } = attempt;
  const strikes = (message.strikes ?? 0) + (outcome === 'unreachable' ? 0 : 1);
  const tried: OutboxMessage = {
    ...(outcome === 'uncertain' ? inDoubt(message) : message),
    strikes,
    refused: outcome === 'rejected' || undefined,
    notBefore: retryAfter === undefined ? undefined : now + Math.min(retryAfter, DAY),
  };
  const extended = isOutOfDoubts(tried) || undefined;
  const hopeless = extended ?? (isTooOld(message, now) || (outcome === 'rejected' && strikes >= MOST_REFUSALS));
  if (hopeless && !wanted) return finished(tried, 'failed', error);

  const [tries, factor] = outcome === 'unreachable' ? [message.attempts, 2] : [strikes, 3];
  const wait = backoff(tries, { first: SECOND, factor, most: LONGEST_WAIT[outcome] });
  const spacing = extended && outcome === 'uncertain' ? spacingOf(message, now) : 0;
  const dueAt = Math.max(now + Math.max(wait, spacing), tried.notBefore ?? 0);
  return { ...tried, extended, error, sending: undefined, dueAt };
}

const URGENCY = { newWarning: 0, alert: 1, resolved: 2, confirmation: 3, summary: 4, stuck: 5 };

/** Whether a message has failed so often that it should not hold up anything else, even a fetch of replies. */
export function isStuck({ strikes = 0 }: OutboxMessage): boolean {
  return strikes >= 2;
}

export function isNewWarning({ kind, attempts }: OutboxMessage): boolean {
  return kind === 'alert' && attempts === 0;
}

/** The first message of a lane. */
export interface FirstInLane {
  value: OutboxMessage;
  /** A warning waits behind it, which makes it as urgent as that warning. */
  holdsUpWarning: boolean;
}

function urgencyOf({ value, holdsUpWarning }: FirstInLane): number {
  if (isStuck(value)) return URGENCY.stuck;
  if (isNewWarning(value)) return URGENCY.newWarning;
  return URGENCY[holdsUpWarning ? 'alert' : value.kind];
}

/** Sorts the messages that compete for one service, the most urgent first. */
export function byUrgency(a: FirstInLane, b: FirstInLane): number {
  return urgencyOf(a) - urgencyOf(b) || (a.value.dueAt ?? 0) - (b.value.dueAt ?? 0);
}
