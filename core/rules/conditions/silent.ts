import { MINUTE, SECOND, type Duration, type Instant } from '../../duration.ts';
import type { Span } from '../../weather/forecast.ts';
import { durationFrom } from '../../yaml/values.ts';
import { silenceLimit } from '../watched-devices.ts';
import { forAnyDevice, type DeviceVerdict } from './logic.ts';
import type { DeviceChange, LeafKind, LeafSyntax, Scope } from './types.ts';

export interface SilentCondition {
  type: 'silent';
  /** Any of them. */
  devices: string[];
  /** Left out for the health check, which takes each device's own limit and also counts one reported offline. */
  duration?: Duration;
}

/** How long a device gets to come back online after the hub or the broker has. */
const OFFLINE_GRACE = 10 * MINUTE;

/** How much of a period was outside every outage. */
function audibleTime(from: Instant, to: Instant, outages: Span[]): Duration {
  const lost = outages.map(({ start, end }) => Math.max(0, Math.min(end, to) - Math.max(start, from)));
  return to - from - lost.reduce((sum, part) => sum + part, 0);
}

/** A hub marks all its devices offline as it stops. That says nothing of them until it has been back for a while. */
function judgeOffline(since: Instant, outages: Span[], at: Instant): DeviceVerdict {
  const cause = outages.findLast(({ start, end }) => since >= start - MINUTE && since <= end + MINUTE && start <= at);
  if (!cause || at >= cause.end + OFFLINE_GRACE) return { value: true, finding: { kind: 'hearing', state: 'offline' } };
  const until = Math.min(cause.end, at) + OFFLINE_GRACE;
  return { value: 'unknown', finding: { kind: 'hearing', state: 'outage' }, until };
}

function judge({ duration }: SilentCondition, reference: string, scope: Scope): DeviceVerdict {
  const { at } = scope;
  const { id, owesReport, replacedAt, heardAt, online, onlineAt = -Infinity } = scope.device(reference);
  const limit = duration ?? silenceLimit(scope.config, id, owesReport);
  const lastHeard = heardAt ?? replacedAt ?? scope.since;
  const outages = scope.outagesOf(reference);
  const left = limit - audibleTime(lastHeard, at, outages);
  if (duration === undefined && online === false && left > 0) return judgeOffline(onlineAt, outages, at);
  if (left <= 0) return { value: true, finding: { kind: 'silent', duration: at - lastHeard } };
  if (at < lastHeard + limit) {
    const state = heardAt === undefined && !online && limit < Infinity ? 'never-heard' : 'reporting';
    // A new topic gets its own time, but until it is heard nothing shows that an earlier silence is over.
    const value = state === 'never-heard' && replacedAt !== undefined ? 'unknown' : false;
    return { value, finding: { kind: 'hearing', state }, until: lastHeard + limit };
  }
  // The silence reaches its limit only if outages are counted, so the verdict is unknown. An outage that is still going
  // on has no known end, so it is looked at again later.
  const cutOff = outages.some(({ start, end }) => start <= at && at < end);
  const until = at + (cutOff ? Math.max(left, MINUTE) : left);
  return { value: 'unknown', finding: { kind: 'hearing', state: 'outage' }, until };
}

/** A retained message is no sign of life, but it may give rules a first value that they were waiting for. */
function gainsField({ before, after }: DeviceChange): boolean {
  return Object.keys(after.fields).length > Object.keys(before.fields).length;
}

export const silent: LeafKind<SilentCondition> = {
  needs: () => ({ shared: ['link'] }),
  evaluate: (condition, scope) => forAnyDevice(condition, scope, (_, reference) => judge(condition, reference, scope)),
  // An ordinary report only moves the deadline, which the timer finds out when it runs.
  affectedBy: ({ duration }, change) => {
    const { id, before, after, config } = change;
    if (after.heardAt === before.heardAt) return duration === undefined && gainsField(change);
    return (
      (after.heardAt ?? 0) - (before.heardAt ?? -Infinity) >= (duration ?? silenceLimit(config, id, true)) - MINUTE
    );
  },
};

const keys = {
  silent_for: durationFrom(SECOND).describe('True when nothing was heard from the device for this long.'),
};

export const silentSyntax: LeafSyntax<typeof keys> = {
  keys: () => keys,
  marks: ['silent_for'],
  aboutDevices: true,
  read: (raw, devices) => ({ type: 'silent', devices, duration: raw.silent_for }),
};
