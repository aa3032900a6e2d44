// Tasmota's Zigbee bridge puts each device's report under `ZbReceived.<address>`, all on one topic.
import { groupBy } from '../../../core/group-by.ts';
import { isObject, own, type JsonObject } from '../../../core/json.ts';
import { devicesOf } from '../entities.ts';
import type { FieldSource, Found } from '../found.ts';
import { isPathKey } from '../sample-fields.ts';

const FLAG = { 0: false, 1: true };

/** By Tasmota's name for an attribute. */
const ATTRIBUTES: Record<string, [field: string, values?: FieldSource['values']]> = {
  Contact: ['contact', { 0: true, 1: false }],
  Water: ['water_leak', FLAG],
  Fire: ['smoke', FLAG],
  Gas: ['gas', FLAG],
  CO: ['carbon_monoxide', FLAG],
  Occupancy: ['occupancy', FLAG],
  Power: ['state', { 0: 'OFF', 1: 'ON' }],
  Temperature: ['temperature'],
  Humidity: ['humidity'],
  Illuminance: ['illuminance'],
  BatteryPercentage: ['battery'],
};

/** The devices in some messages of a bridge's SENSOR topic. They can be heard only while the bridge is online. */
export function zigbeeBridgeDevices(topic: string, messages: JsonObject[], availability?: FieldSource): Found[] {
  const reports = messages.flatMap(({ ZbReceived: received }) =>
    Object.entries(isObject(received) ? received : {}).flatMap(([key, report]) =>
      isObject(report) && isPathKey(key) ? { key, report } : [],
    ),
  );
  return [...groupBy(reports, ({ key }) => key)].flatMap(([key, its]) => {
    const all = Object.fromEntries(its.flatMap(({ report }) => Object.entries(report)));
    // The battery is reported a few times a day, so it is rarely among what was heard.
    const entities = [...new Set([...Object.keys(all), 'BatteryPercentage'])].flatMap((attribute) => {
      const [field, values] = own(ATTRIBUTES, attribute) ?? [];
      return field ? { field, source: { topic, path: `ZbReceived.${key}.${attribute}`, values } } : [];
    });
    const label = typeof all.Name === 'string' ? all.Name : key;
    return devicesOf({ label, model: 'Zigbee through Tasmota', availability, entities });
  });
}
