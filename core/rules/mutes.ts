// Mutes, which people set by a reply or on the dashboard ahead of maintenance. Each ends by itself.
import { DAY, type Instant } from '../duration.ts';
import type { Mute } from '../records.ts';

export const LONGEST_MUTE = 30 * DAY;

export function activeMutes(mutes: Mute[], now: Instant): Mute[] {
  return mutes.filter(({ until }) => until > now);
}

export function isMuted(mutes: Mute[], { kind, id }: Pick<Mute, 'kind' | 'id'>, now: Instant): boolean {
  return activeMutes(mutes, now).some((mute) => mute.kind === kind && mute.id === id);
}

/**
 * The list after one more mute. An unmute is a mute that ends as it begins, and stays on the list for a while, so that
 * a redelivery of the mute before it changes nothing.
 */
export function withMute(mutes: Mute[], mute: Mute): Mute[] {
  const isSame = ({ kind, id }: Mute): boolean => kind === mute.kind && id === mute.id;
  if (mutes.some((other) => isSame(other) && other.at > mute.at)) return mutes;
  const until = Math.min(mute.until, mute.at + LONGEST_MUTE);
  return [...mutes.filter((other) => !isSame(other) && other.until > mute.at - DAY), { ...mute, until }];
}
