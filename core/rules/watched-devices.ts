// Which devices the health rules watch, and for what.
import type { Duration } from '../duration.ts';
import { own } from '../json.ts';
import { BATTERY_FIELDS } from '../readings/battery.ts';
import type { Identity } from '../readings/identity.ts';
import { isZigbeeTopic } from '../readings/route.ts';
import type { Device } from '../readings/types.ts';
import { fieldOf } from '../readings/values.ts';
import { needsOf } from './needs.ts';
import type { Config, HealthWatch, Rule } from './types.ts';

/** The listed devices that an `each` rule is known to be about before they have reported. */
function listedFor({ each }: Rule, config: Config): string[] {
  if (!each || 'watch' in each) return [];
  if ('devices' in each) return each.devices;
  return Object.values(config.devices).flatMap(({ id, fields = {} }) => (own(fields, each.has) ? id : []));
}

/**
 * The devices whose numbers a rule compares. They are watched for silence, because the rule would otherwise trust their
 * last number for ever.
 */
interface Measuring {
  /** Listed devices, by id. */
  ids: Set<string>;
  /** Any device with one of these fields, through `each: { has: … }`. */
  fields: string[];
}

const measuring = new WeakMap<Config, Measuring>();

function measuringIn(config: Config): Measuring {
  let found = measuring.get(config);
  if (found) return found;
  found = { ids: new Set(), fields: [] };
  for (const rule of Object.values(config.rules)) {
    for (const { device } of needsOf(rule).fields.filter(({ numeric }) => numeric)) {
      for (const id of device === 'each' ? listedFor(rule, config) : [device]) found.ids.add(id);
      if (device === 'each' && rule.each && 'has' in rule.each) found.fields.push(rule.each.has);
    }
  }
  measuring.set(config, found);
  return found;
}

const reliedOn = new WeakMap<Config, Map<string, string[]>>();

/** The fields of a listed device whose state rules need to know, as against those whose events they wait for. */
function statesNeededOf(config: Config, id: string): string[] {
  let byDevice = reliedOn.get(config);
  if (!byDevice) {
    reliedOn.set(config, (byDevice = new Map<string, string[]>()));
    for (const rule of Object.values(config.rules)) {
      for (const { device, field } of needsOf(rule).fields.filter(({ trigger, optional }) => !trigger && !optional))
        for (const one of device === 'each' ? listedFor(rule, config) : [device])
          byDevice.set(one, [...(byDevice.get(one) ?? []), field]);
    }
  }
  return byDevice.get(id) ?? [];
}

/** Whether what a device has sent shows that it has to keep reporting, which the config alone may not. */
function reportsRegularly(config: Config, device: Device): boolean {
  return device.zigbee || measuringIn(config).fields.some((field) => fieldOf(device.fields, field) !== undefined);
}

/**
 * Whether a report is due from a device, whatever its kind. Even one that speaks only when something happens owes
 * rules the first value of each state that they need: until then they are blind, and its topic may be misspelt.
 */
export function owesReport(config: Config, id: string, device: Device | undefined): boolean {
  if (device && reportsRegularly(config, device)) return true;
  return statesNeededOf(config, id).some((field) => fieldOf(device?.fields ?? {}, field) === undefined);
}

/**
 * How long a device may be silent before that is a fault. A plain MQTT sender such as a letterbox may speak only when
 * something happens, so it has a limit only if it is given one, a rule compares its number, or it `owes` a report.
 */
export function silenceLimit(config: Config, id: string, owes?: boolean): Duration {
  const listed = own(config.devices, id);
  const limit = listed?.silentFor ?? config.health.silentFor;
  if (limit === 'never') return Infinity;
  if (!listed || listed.silentFor !== undefined) return limit;
  return owes || isZigbeeTopic(config, listed.topic) || measuringIn(config).ids.has(id) ? limit : Infinity;
}

/** `device` is left out for a listed one that has never been heard. */
export function isWatchedFor(watch: HealthWatch, config: Config, { id, listed }: Identity, device?: Device): boolean {
  const has = (field: string): boolean => device !== undefined && Object.hasOwn(device.fields, field);
  // A mapped device may report its battery flag before its level. It counts as having a level from the start, so that
  // an open incident does not move from one battery rule to the other.
  const hasLevel = has('battery') || own(listed?.fields ?? {}, 'battery') !== undefined;
  switch (watch) {
    case 'battery':
      return hasLevel && BATTERY_FIELDS.some(has);
    case 'battery-flag':
      return !hasLevel && BATTERY_FIELDS.some(has);
    case 'blindness':
      return device !== undefined;
    case 'silence':
      // An unlisted lamp may be off at the wall, and so may a listed one that is allowed to be silent for ever.
      if (!listed) return BATTERY_FIELDS.some(has);
      if (listed.availability || (device?.availability && listed.silentFor !== 'never')) return true;
      // It stays watched after its first report, so that the all clear for that is sent.
      return (
        silenceLimit(config, id, statesNeededOf(config, id).length > 0 || owesReport(config, id, device)) < Infinity
      );
  }
}
