// Most readings matter to no rule. Finding that out where they are stored spares an event, a read and a write each.
// A reading that does matter is numbered for each such rule, so that the rule misses none and takes in none twice.
import type { Instant } from '../duration.ts';
import { own, sameJson, type JsonObject } from '../json.ts';
import type { Applied } from '../readings/apply.ts';
import { identify, type Identity } from '../readings/identity.ts';
import { showsSendingChanges } from '../readings/sends-changes.ts';
import type { Change, Device } from '../readings/types.ts';
import { asNumber, fieldOf, pickFields } from '../readings/values.ts';
import { confirmedUnreadable, sameUnreadable, trackUnreadable } from './blindness.ts';
import { instancesFor, runsFor, watchesBlindness } from './catalog.ts';
import type { DeviceFacts } from './conditions/types.ts';
import { followersOf, isAffected, type Follower, type Following } from './followers.ts';
import { withPastValue } from './recent-values.ts';
import type { Instance } from './state.ts';
import { fires } from './trigger.ts';
import type { Config } from './types.ts';

export interface Noted {
  /** The device to store. */
  device: Device;
  /** To be stored with the reading; left out if the reading matters to no rule. */
  change?: Change;
  /** The rule instances to wake. An `each` rule without a device stands for all its instances. */
  instances: Instance[];
}

/** What rules may know of a device as it is stored. */
export function factsOf(device: Device | undefined, names: Iterable<string>): DeviceFacts {
  if (!device) return { fields: {} };
  const { fields, heardAt, availability, unreadable, recent } = device;
  return {
    fields: pickFields(fields, names),
    heardAt,
    online: availability?.online,
    onlineAt: availability?.at,
    unreadable: unreadable && confirmedUnreadable(device),
    recent,
  };
}

function instancesToWake({ rule, reference }: Follower, id: string, ...states: Device[]): Instance[] {
  if (reference !== 'each') return [{ rule: rule.id }];
  const all = states.flatMap((device) => instancesFor(rule, id, device));
  return [...new Map(all.map((instance) => [instance.part, instance])).values()];
}

/** The rule instances that follow a device at all. */
export function watchersOf(config: Config, device: Device): Instance[] {
  const identity = identify(config, device);
  const { followers } = followersOf(config, identity, device);
  return followers.flatMap((follower) => instancesToWake(follower, identity.id, device));
}

/** Until when the value that a device had before a reading can be relied on. */
function stoodUntil({ availability, heardAt = 0, unreadable = {} }: Device, field: string, at: Instant): Instant {
  const fault = own(unreadable, field);
  const measuredUntil = fault?.cause === 'unusable' ? fault.since : at;
  if (!availability || availability.at <= heardAt) return Math.min(at, measuredUntil);
  // It has gone offline since its last report, and may be back.
  return Math.min(at, measuredUntil, availability.online ? heardAt : availability.at);
}

function trackRecent(
  { windows }: Following,
  before: Device,
  { device, reading, overtaken }: Applied,
): Device['recent'] {
  if (windows.size === 0) return undefined;
  const entries = [...windows].flatMap(([field, window]) => {
    const known = own(before.recent ?? {}, field);
    const value = asNumber(fieldOf(device.fields, field));
    const past = asNumber(fieldOf(overtaken ? reading.fields : before.fields, field));
    if (past === undefined || value === undefined || past === value) return known ? [[field, known] as const] : [];
    const replacedAt = overtaken ? reading.at : stoodUntil(before, field, reading.at);
    return [
      [
        field,
        withPastValue(known, [past, replacedAt], { value, at: device.position?.at ?? reading.at }, window),
      ] as const,
    ];
  });
  return Object.fromEntries(entries);
}

/** Keeps the notes that rules need in the device's own document. */
function withNotes(config: Config, identity: Identity, following: Following, before: Device, applied: Applied): Device {
  const { reading, reportOn, overtaken, carried } = applied;
  if (!reportOn) return applied.device;
  const recent = trackRecent(following, before, applied);
  if (overtaken) return { ...applied.device, recent };
  const message = { at: reading.at, reportOn, carried, listed: identity.listed };
  let { device } = applied;
  for (const [field, readers] of following.readers) {
    if (
      !device.sendsChanges &&
      readers.some(({ numeric }) => numeric) &&
      showsSendingChanges(device.fields, field, message)
    )
      device = { ...device, sendsChanges: true };
  }
  const unreadable = trackUnreadable(config, device, following.readers, message);
  return unreadable === device.unreadable && recent === device.recent ? device : { ...device, unreadable, recent };
}

/** The values that a reading gave to these fields at its own time. */
function carriedBy(
  { reportOn, overtaken }: Applied,
  names: Set<string>,
  was: DeviceFacts,
  is: DeviceFacts,
): JsonObject {
  const entries = [...names].flatMap((name) => {
    const report = reportOn?.(name);
    const [before, after] = [own(was.fields, name), own(is.fields, name)];
    // Every change carries the past values for `rises_by`, so it must also carry the value to compare them with.
    const hasPast = Object.hasOwn(is.recent ?? {}, name);
    if (overtaken) return report?.kind === 'value' ? [[name, report.value] as const] : [];
    return after !== undefined && (report?.kind === 'value' || hasPast || !sameJson(before, after))
      ? [[name, after] as const]
      : [];
  });
  return Object.fromEntries(entries);
}

/** Works out what a reading means to the rules. */
export function noteReading(config: Config, before: Device, applied: Applied): Noted {
  const { event, overtaken, reading } = applied;
  const identity = identify(config, applied.device);
  const following = followersOf(config, identity, applied.device, before);
  const after = withNotes(config, identity, following, before, applied);
  if (following.followers.length === 0) return { device: after, instances: [] };

  const [was, is] = [factsOf(before, following.names), factsOf(after, following.names)];
  const change = { id: identity.id, before: was, after: is, at: reading.at, config };
  const isFired = ({ rule, reference }: Follower): boolean =>
    event !== undefined &&
    rule.kind === 'event' &&
    rule.on.devices.includes(reference) &&
    fires(rule.on, event, before.fields);
  const matters = (follower: Follower): boolean => {
    const { rule, reference, fields } = follower;
    if (watchesBlindness(rule)) return !sameUnreadable(was.unreadable, is.unreadable);
    if (reference === 'each' && runsFor(rule, config, identity, before) !== runsFor(rule, config, identity, after))
      return true;
    // What an overtaken reading changed at its own time cannot be told from the device's present state.
    if (
      overtaken &&
      !reading.replay &&
      !rule.health &&
      fields.some((field) => applied.reportOn?.(field).kind === 'value')
    )
      return true;
    return isFired(follower) || isAffected(follower, change);
  };
  const affected = following.followers.filter(matters);
  if (affected.length === 0) return { device: after, instances: [] };

  const numbers = Object.fromEntries(affected.map(({ rule }) => [rule.id, (own(before.changes, rule.id) ?? 0) + 1]));
  return {
    device: { ...after, changes: { ...before.changes, ...numbers } },
    instances: affected.flatMap((follower) => instancesToWake(follower, identity.id, before, after)),
    change: {
      numbers,
      deviceId: identity.id,
      fires: affected.filter(isFired).map(({ rule }) => rule.id),
      fields: carriedBy(applied, new Set(affected.flatMap(({ fields }) => fields)), was, is),
      // A device that went offline after this reading was online when it sent it.
      online: (is.onlineAt ?? -Infinity) > reading.at ? undefined : is.online,
      overtaken: overtaken || undefined,
      unreadable: overtaken ? undefined : (is.unreadable ?? {}),
      recent: overtaken ? undefined : is.recent,
      heardBefore: is.heardAt === was.heardAt ? undefined : (was.heardAt ?? null),
    },
  };
}
