// Keeps the record of failed deliveries, from which `delivery` faults are made. Each function returns the new record,
// or undefined if nothing needs to be written.
import { digest } from '../digest.ts';
import { DAY, HOUR, MINUTE, type Instant } from '../duration.ts';
import type { DeliveryFailures, OutboxMessage } from '../records.ts';
import { maskAddress } from '../redact.ts';
import { channelOf } from '../settings/channels.ts';
import { signalRecipients } from '../settings/signal.ts';
import type { Settings } from '../settings/types.ts';
import { DELIVERY_WORDS, withoutStop } from './words.ts';

/** The key of the entry for a Signal service that is dead or unlinked. */
export const SERVICE_KEY = 'signal-service';
/** The key of the entry for a daemon's receiver that has fallen silent. */
const RECEIVER_KEY = 'signal-receiver';
/** A restart of the service's machine takes less than this. */
const SERVICE_PATIENCE = 3 * MINUTE;

type Entry = DeliveryFailures[string];

function withEntry(before: DeliveryFailures, key: string, entry: Entry | undefined, now: Instant): DeliveryFailures {
  const others = Object.entries(before).filter(
    ([other, { at }]) => other !== key && (other === SERVICE_KEY || now - at < DAY),
  );
  return Object.fromEntries(entry ? [...others, [key, entry]] : others);
}

/**
 * Whether an entry has to be written. An entry expires a day after its `at`, so even an unchanged one is rewritten
 * hourly.
 */
function needsWriting(known: Entry | undefined, entry: Entry): boolean {
  return known?.text !== entry.text || known.final !== entry.final || entry.at - known.at >= HOUR;
}

/** Notes how the latest attempt at a recipient went. */
export function noteAttempt(
  before: DeliveryFailures,
  message: OutboxMessage,
  now: Instant,
): DeliveryFailures | undefined {
  const key = digest(message.to);
  const known = before[key];
  if (message.error === undefined) return known && withEntry(before, key, undefined, now);
  const who = [message.audience, maskAddress(message.to)].filter(Boolean).join(' ');
  const ongoing = known && now - known.at < DAY ? known : undefined;
  // Neither a few refusals in a row nor an extended message's failures will soon pass, though it is still being tried.
  const keepsFailing = message.extended ?? (message.refused === true && (message.strikes ?? 0) >= 3);
  const lasting = message.status !== 'pending' || keepsFailing;
  const text = DELIVERY_WORDS.undelivered(who, message.error);
  const entry = { text, since: ongoing?.since ?? now, at: now, final: lasting || (ongoing?.final ?? false) };
  return needsWriting(ongoing, entry) ? withEntry(before, key, entry, now) : undefined;
}

/**
 * Whether another entry already tells of why this message failed, so that one outage or rate limit is one fault and
 * not one for each recipient. A refusal is about its own recipient, and is never covered.
 */
export function isCovered(before: DeliveryFailures, message: OutboxMessage, config: Settings, now: Instant): boolean {
  const { to, error, refused, extended, status } = message;
  if (error === undefined || refused || status === 'sent') return false;
  const channel = channelOf(config, to)?.name;
  if (channel === undefined && before[SERVICE_KEY]) return true;
  if (status !== 'pending' || extended || before[digest(to)]) return false;
  const saysTheSame = (other: string): boolean => {
    const entry = before[digest(other)];
    return entry !== undefined && !entry.final && now - entry.at < DAY && entry.text.includes(withoutStop(error));
  };
  return Object.values(config.recipients)
    .flat()
    .some((other) => channelOf(config, other)?.name === channel && saysTheSame(other));
}

export function noteReceiver(
  before: DeliveryFailures,
  state: 'works' | 'silent',
  now: Instant,
): DeliveryFailures | undefined {
  const known = before[RECEIVER_KEY];
  if (state === 'works') return known && withEntry(before, RECEIVER_KEY, undefined, now);
  const entry = { text: DELIVERY_WORDS.receiverSilent, since: known?.since ?? now, at: now, final: false };
  return needsWriting(known, entry) ? withEntry(before, RECEIVER_KEY, entry, now) : undefined;
}

/**
 * Whether an entry still applies. One about a recipient ends when they leave the config, and one about Signal when its
 * last recipient does.
 */
export function stillMatters(key: string, config: Settings): boolean {
  if (key === SERVICE_KEY || key === RECEIVER_KEY) return signalRecipients(config).length > 0;
  return Object.values(config.recipients).some((addresses) => addresses.some((to) => digest(to) === key));
}

export function noteServiceWorks(before: DeliveryFailures, now: Instant): DeliveryFailures | undefined {
  return before[SERVICE_KEY] && withEntry(before, SERVICE_KEY, undefined, now);
}

/**
 * Notes a failed check of the Signal service that began at `since`. Once the entry is a fault, its text no longer
 * changes. It replaces the entries that `addresses` have got since `recent`, so that one outage is one fault. Older
 * entries stay: they may be faults already, and removing one would send a false all clear.
 */
export function noteServiceDown(
  before: DeliveryFailures,
  { error, since, addresses, recent }: { error: string; since: Instant; addresses: string[]; recent: Instant },
  now: Instant,
): DeliveryFailures | undefined {
  const known = before[SERVICE_KEY];
  const from = known?.since ?? since;
  const text = known?.final ? known.text : DELIVERY_WORDS.serviceDown(error);
  const entry = { text, since: from, at: now, final: now - from >= SERVICE_PATIENCE };
  if (!needsWriting(known, entry)) return undefined;
  const covered = new Set(addresses.map(digest));
  const others = Object.entries(before).filter(
    ([key, other]) => other.final || other.since < recent || !covered.has(key),
  );
  return withEntry(Object.fromEntries(others), SERVICE_KEY, entry, now);
}
