// Turns the measurements and outputs that a family found in one physical device into devices for the config.
import { groupBy } from '../../core/group-by.ts';
import { refineType } from '../../core/readings/device-type.ts';
import type { CommandTarget, FieldSource, Found, Mapping } from './found.ts';
import { HAZARDS, snakeCase } from './hazards.ts';

/** One measurement or output. */
export interface Entity {
  /** The field that it becomes. */
  field: string;
  source: FieldSource;
  /** Tells it from another of its kind in the same device: "Back door", "2". Entities of one part stay together. */
  part?: string;
  command?: CommandTarget;
}

export interface Hardware extends Omit<Mapping, 'fields' | 'command'> {
  label: string;
  model?: string;
  entities: Entity[];
}

/** Rules and cards look for exactly these field names, so hardware that has two of one is split into two devices. */
const MAIN_FIELDS: string[] = [...HAZARDS, 'contact', 'state', 'temperature'];
/** Names that mean something to Hatchwatch or to JavaScript. */
const RESERVED = [...MAIN_FIELDS, 'battery', 'battery_low', 'action', 'last_seen', 'constructor'];

/** A field's name for a measurement that Hatchwatch has no word for. A gas meter must not pass for a gas alarm. */
export function plainFieldName(name: string): string {
  const field = snakeCase(name).slice(0, 60).replace(/_$/, '') || 'value';
  if (/^\d/.test(field)) return `value_${field}`;
  return RESERVED.includes(field) ? `${field}_value` : field;
}

function deviceOf({ label, model, entities, ...rest }: Hardware): Found[] {
  const named = [...groupBy(entities, ({ field }) => field)].flatMap(([field, same]) =>
    same.map((entity, index) => {
      // Several outputs are named as Zigbee2MQTT names them.
      if (field === 'state' && same.length > 1) return { ...entity, name: `state_l${index + 1}` };
      return { ...entity, name: index === 0 ? field : `${field}_${index + 1}` };
    }),
  );
  const [first] = named;
  if (!first) return [];
  const fields = Object.fromEntries(named.map(({ name, source }) => [name, source]));
  const alarms = named.flatMap(({ field, name }) =>
    HAZARDS.filter((hazard) => hazard === field).map((hazard) => ({ hazard, field: name, raised: [true] })),
  );
  const command = named.find(({ name }) => name === 'state')?.command;
  const type = refineType('OTHER', (wanted) => entities.some(({ field }) => field === wanted));
  const mapping = { ...rest, fields, command };
  return [{ label, model, topic: first.source.topic, type, fields: Object.keys(fields), alarms, mapping }];
}

/** One device, or one for each part where the hardware has, say, two doors or two relays. */
export function devicesOf(hardware: Hardware): Found[] {
  const { label, entities } = hardware;
  const main = [...groupBy(entities, ({ field }) => (MAIN_FIELDS.includes(field) ? field : undefined)).values()];
  const parts = [...new Set(main.flatMap((same) => (same.length > 1 ? same.flatMap(({ part }) => part ?? []) : [])))];
  if (parts.length === 0) return deviceOf(hardware);
  const isApart = ({ part }: Entity): boolean => part !== undefined && parts.includes(part);
  // An entity that belongs to no part, such as the battery, goes with the first part, unless such entities make up a
  // device of their own.
  const restStands = main.flat().some((entity) => !isApart(entity));
  const groups = groupBy(entities, (entity) => (isApart(entity) ? entity.part : restStands ? label : parts[0]));
  return [...groups].flatMap(([part, own]) =>
    deviceOf({ ...hardware, label: part.startsWith(label) ? part : `${label} ${part}`, entities: own }),
  );
}
