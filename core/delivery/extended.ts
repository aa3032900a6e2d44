// A warning on a channel is "extended" when it has used up its uncertain attempts and its incident is still open.
// Nothing tells when a channel is down, so it is tried on. Any of those attempts can be a duplicate, so they are rare,
// and people can stop them.
import { HOUR, type Duration, type Instant } from '../duration.ts';
import type { Incident, Mute, OutboxMessage } from '../records.ts';
import { isMuted } from '../rules/mutes.ts';
import { channelOf } from '../settings/channels.ts';
import type { Settings } from '../settings/types.ts';

const LONGEST_SPACING = 2 * HOUR;

/**
 * A message for Signal saves its attempts while the service is down, so it needs no more. The warning of a failed
 * delivery gets none either, because its own failures would keep that fault open for ever.
 */
export function mayBeExtended({ to, rule }: OutboxMessage, config: Settings): boolean {
  return channelOf(config, to) !== undefined && rule !== 'health.delivery';
}

/** The wait after another uncertain attempt: half as long as the warning has waited already. */
export function spacingOf({ createdAt }: OutboxMessage, now: Instant): Duration {
  return Math.min(Math.round((now - createdAt) / 2), LONGEST_SPACING);
}

export function isAcknowledged({ createdAt }: OutboxMessage, { timeline }: Incident): boolean {
  return timeline.some(({ kind, at }) => kind === 'acknowledged' && at >= createdAt);
}

export function isSnoozedOrMuted({ rule, devices, snoozedUntil = 0 }: Incident, mutes: Mute[], now: Instant): boolean {
  if (snoozedUntil > now || isMuted(mutes, { kind: 'rule', id: rule }, now)) return true;
  return devices.length > 0 && devices.every((id) => isMuted(mutes, { kind: 'device', id }, now));
}
