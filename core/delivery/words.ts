// The sentences that the outbox itself puts into a message or a fault.
import type { Instant } from '../duration.ts';
import { languageOf } from '../language/index.ts';
import type { Missed } from '../records.ts';
import type { Site } from '../settings/site.ts';

/** "at 14:05", or "between 14:05 and 15:10". */
export function sayPeriod({ from, to }: Pick<Missed, 'from' | 'to'>, site: Site, now: Instant): string {
  const { format, late } = languageOf(site);
  const [start, end] = [format.time(from, site.timezone, now), format.time(to, site.timezone, now)];
  return start === end ? late.at(start) : late.between(start, end);
}

export function sayDelayed(dueAt: Instant, site: Site, now: Instant): string {
  const { format, late } = languageOf(site);
  return late.delayed(format.time(dueAt, site.timezone, now));
}

export function sayMissed(missed: Missed, site: Site, now: Instant): string {
  const { late } = languageOf(site);
  const last = missed.lastText === undefined ? '' : ` ${late.lastMessage(missed.lastText)}`;
  return `"${missed.title}" ${late.times(missed.count)} ${sayPeriod(missed, site, now)}.${last}`;
}

export function withoutStop(sentence: string): string {
  return sentence.replace(/\.$/, '');
}

/** These are stored in English. A message translates them by core/language/phrases. */
export const DELIVERY_WORDS = {
  undelivered: (who: string, error: string): string => `A message to ${who} did not get through: ${withoutStop(error)}`,
  serviceDown: (error: string): string => `Signal is not working, so warnings may not arrive: ${withoutStop(error)}`,
  receiverSilent:
    'Replies on Signal are not arriving, because the receiver beside the Signal service is silent. Look at its log',
};

/** Why a message was not sent, as the dashboard shows it. */
export const REASONS = {
  superseded: 'A newer message took its place.',
  summarised: 'It is part of a summary.',
  unheard: 'The warning never arrived.',
  unlisted: 'This recipient is no longer in the config.',
  acknowledged: 'Its incident was acknowledged.',
  cutOff: 'Every attempt was cut off.',
  expired: 'It could not be sent in time.',
};
