// Which values a device's field can have, as far as the config and Zigbee2MQTT's conventions tell.
import { own, type Json } from '../../json.ts';
import { isZigbeeTopic } from '../../readings/route.ts';
import { asContact, asNumber, matchesIs, rangeOf } from '../../readings/values.ts';
import type { Config } from '../types.ts';

/** A test of one field against fixed values. Every part given must hold. */
export interface ValueTest {
  is?: Json;
  above?: number;
  below?: number;
}

/** With neither key, the field can have any value. */
export interface PossibleValues {
  oneOf?: Json[];
  /** It is a number from the first to the second. */
  range?: [number, number];
}

export const ZIGBEE_BOOLEANS = ['water_leak', 'occupancy', 'smoke', 'carbon_monoxide', 'tamper', 'battery_low'];
const ZIGBEE_RANGES: Record<string, [number, number]> = { battery: [0, 100], linkquality: [0, 255] };

export function possibleValues(config: Config, device: string, field: string): PossibleValues {
  const listed = own(config.devices, device);
  // `each` may stand for any device, so nothing is sure if one of them has its own idea of this field.
  if (!listed && Object.values(config.devices).some(({ fields = {} }) => own(fields, field))) return {};
  const mapping = own(listed?.fields ?? {}, field);
  const results = Object.values(mapping?.values ?? {});
  // A table that gives only numbers lets other numbers through.
  if (results.some((value) => typeof value !== 'number')) {
    const all = mapping?.default === undefined ? results : [...results, mapping.default];
    return { oneOf: [...new Set(field === 'contact' ? all.flatMap((value) => asContact(value) ?? []) : all)] };
  }
  const zigbee = !mapping && (!listed || isZigbeeTopic(config, listed.topic));
  if (field === 'contact' || (zigbee && ZIGBEE_BOOLEANS.includes(field))) return { oneOf: [true, false] };
  return { range: (zigbee && listed ? own(ZIGBEE_RANGES, field) : undefined) ?? rangeOf(field, listed) };
}

/** Undefined if a number is asked of a value that is none, which the engine takes as unknown. */
export function passes({ is, above = -Infinity, below = Infinity }: ValueTest, value: Json): boolean | undefined {
  if (is !== undefined) return matchesIs(value, is);
  const number = asNumber(value);
  return number === undefined ? undefined : number > above && number < below;
}

/**
 * Sample values that together produce every combination of passing and failing these tests that any possible value
 * could.
 */
export function samplesFor(tests: ValueTest[], { oneOf, range }: PossibleValues): Json[] {
  if (oneOf) return oneOf;
  const named = tests.flatMap(({ is }) => is ?? []);
  const limits = [
    0,
    1,
    ...(range ?? []),
    ...named.map(asNumber),
    ...tests.flatMap(({ above, below }) => [above, below]),
  ];
  const edges = limits.filter((limit): limit is number => Number.isFinite(limit)).sort((a, b) => a - b);
  const numbers = edges.flatMap((edge, i) => [edge - 1, edge, (edge + (edges[i + 1] ?? edge + 2)) / 2]);
  return range ? numbers.filter((number) => number >= range[0] && number <= range[1]) : [...named, ...numbers];
}
