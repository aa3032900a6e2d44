// ESPHome, zwave-js-ui, OpenMQTTGateway and many others announce their devices in Home Assistant's format.
import { groupBy } from '../../../core/group-by.ts';
import { isObject, type JsonObject } from '../../../core/json.ts';
import { filterMatches } from '../../../core/readings/topics.ts';
import { availabilityOn } from '../availability.ts';
import { devicesOf, type Entity } from '../entities.ts';
import { nothingYet, type CommandTarget, type FieldSource, type Recognised, type Scalar } from '../found.ts';
import { isWithin, type HeardMessages } from '../heard.ts';
import { announcementsIn, optionOf, type Announcement } from '../home-assistant/announcements.ts';
import {
  binaryMeaning,
  coverMeaning,
  nameOf,
  sensorMeaning,
  switchMeaning,
  type Meaning,
} from '../home-assistant/fields.ts';
import { translateTemplate, type Translation } from '../home-assistant/template.ts';

/** One value of an entity: the options that hold its topic and its template, and what it means. */
type Reading = [topicKey: string, templateKey: string, meaning: (entity: Announcement, states: string[]) => Meaning];

function climate(field: string): Reading[2] {
  return ({ options }) => ({ field, unit: optionOf(options, 'temperature_unit') === 'F' ? '°F' : undefined });
}

/** The platforms that report on a building. Buttons, numbers, selects and the like are for operating a device. */
const PLATFORMS = new Map<string, Reading[]>([
  ['sensor', [['state_topic', 'value_template', sensorMeaning]]],
  ['binary_sensor', [['state_topic', 'value_template', binaryMeaning]]],
  ['switch', [['state_topic', 'value_template', switchMeaning]]],
  ['cover', [['state_topic', 'value_template', coverMeaning]]],
  [
    'climate',
    [
      ['current_temperature_topic', 'current_temperature_template', climate('local_temperature')],
      ['temperature_state_topic', 'temperature_state_template', climate('current_heating_setpoint')],
    ],
  ],
]);

/** Settings and diagnostics would bury what a device measures. Its battery does matter. */
function isWanted({ options }: Announcement): boolean {
  const isAside = options.entity_category !== undefined || options.enabled_by_default === false;
  return !isAside || /^(battery|moisture|smoke|gas|carbon_monoxide)$/.test(optionOf(options, 'device_class') ?? '');
}

/** The values of a template and then those of its entity, in one step. Undefined if that changes nothing. */
function chainValues(first: Translation['values'], then: Meaning['values']): FieldSource['values'] {
  const meanings = new Map(Object.entries(then ?? {}).map(([word, value]) => [word.toLowerCase(), value]));
  const pairs: [string, Scalar][] = Object.entries(first ?? then ?? {}).map(([sent, word]) => [
    // Python writes a JSON boolean with a capital.
    sent.replace(/^(True|False)$/, (flag) => flag.toLowerCase()),
    first ? (meanings.get(String(word).toLowerCase()) ?? word) : word,
  ]);
  return pairs.every(([sent, value]) => sent === String(value)) ? undefined : Object.fromEntries(pairs);
}

/** The first of an entity's availability topics, which by custom is the device's own. */
function availabilityOf({ options }: Announcement): FieldSource | undefined {
  const [listed] = [options.availability].flat().filter(isObject);
  const given: JsonObject = listed ?? options;
  const topic = optionOf(given, listed ? 'topic' : 'availability_topic');
  const read = translateTemplate(optionOf(given, listed ? 'value_template' : 'availability_template'));
  if (topic === undefined || /[#+]/.test(topic) || !read) return undefined;
  const sent = (word: string): string => Object.entries(read.values ?? {}).find(([, to]) => to === word)?.[0] ?? word;
  const online = optionOf(given, 'payload_available') ?? 'online';
  const offline = optionOf(given, 'payload_not_available') ?? 'offline';
  return availabilityOn({ topic, path: read.path }, sent(online), sent(offline));
}

function commandOf({ platform, options }: Announcement): CommandTarget | undefined {
  const topic = optionOf(options, 'command_topic');
  if (platform !== 'switch' || topic === undefined || options.command_template !== undefined) return undefined;
  const values = { ON: optionOf(options, 'payload_on') ?? 'ON', OFF: optionOf(options, 'payload_off') ?? 'OFF' };
  return { topic, field: 'state', values: values.ON === 'ON' && values.OFF === 'OFF' ? undefined : values };
}

type Outcome = (Entity & Pick<Meaning, 'inferred'>) | { entity: string; reason: string };

function readEntity(entity: Announcement, topics: string[]): Outcome[] {
  const part = nameOf(entity);
  return (PLATFORMS.get(entity.platform) ?? []).flatMap(([topicKey, templateKey, meaningOf]): Outcome | [] => {
    const filter = optionOf(entity.options, topicKey);
    if (filter === undefined || filter === availabilityOf(entity)?.topic) return [];
    const template = optionOf(entity.options, templateKey);
    const read = translateTemplate(template);
    if (!read) return { entity: part, reason: `its template cannot be translated: ${template}` };
    // OpenMQTTGateway announces `+/+/BTtoMQTT/<address>`, so that any gateway may pass a sensor on.
    const topic = /[#+]/.test(filter) ? topics.find((candidate) => filterMatches(filter, candidate)) : filter;
    if (topic === undefined) return { entity: part, reason: `nothing was heard on ${filter}; listen for longer` };
    const { field, unit, values, inferred } = meaningOf(entity, Object.values(read.values ?? {}));
    const source = { topic, path: read.path, values: chainValues(read.values, values), unit };
    return { field, source, part, inferred, command: commandOf(entity) };
  });
}

/** Every topic that an entity reads or listens on, as it was heard. */
function topicsOf({ options }: Announcement, topics: string[]): string[] {
  const entries = [options, ...[options.availability].flat().filter(isObject)].flatMap((it) => Object.entries(it));
  return entries.flatMap(([key, filter]) => {
    if (!key.endsWith('topic') || typeof filter !== 'string') return [];
    return /[#+]/.test(filter) ? topics.filter((topic) => filterMatches(filter, topic)) : filter;
  });
}

/** Where the sender of a topic publishes what it does not announce. */
function chatterBeside(topic: string): string {
  // zwave-js-ui publishes every value of every node, and OpenMQTTGateway every phone that passes by.
  const gateway = /^(.+)\/driver\/status$|^(.+\/.+)\/LWT$/.exec(topic);
  // ESPHome publishes its log.
  return gateway?.[1] ?? gateway?.[2] ?? topic.replace(/\/status$/, '/debug');
}

/** `taken` holds the topics of devices that are known already, such as Zigbee2MQTT's, which announces them here too. */
export function homeAssistant(heard: HeardMessages, topics: string[], taken: ReadonlySet<string>): Recognised {
  const found = nothingYet(['homeassistant', 'esphome/discover']);
  const announced = topics.flatMap((topic) => {
    const entities = announcementsIn(topic, heard.latest(topic));
    if (entities.length > 0) found.claimed.push(topic);
    return entities;
  });
  for (const all of groupBy(announced, ({ deviceKey }) => deviceKey).values()) {
    const used = all.flatMap((entity) => topicsOf(entity, topics));
    found.claimed.push(...used, ...used.map(chatterBeside));
    const [first] = all;
    const isKnown = ({ options }: Announcement): boolean => isWithin(taken, optionOf(options, 'state_topic') ?? '');
    if (!first || all.some(isKnown) || used.some((topic) => topic.endsWith('/bridge/state') && isWithin(taken, topic)))
      continue;

    // Only one of a device's announcements need describe it in full.
    const device = Object.fromEntries(all.flatMap((entity) => Object.entries(entity.device)));
    const label = optionOf(device, 'name') ?? nameOf(first);
    const wanted = all.filter(isWanted);
    const outcomes = wanted.flatMap((entity) => readEntity(entity, topics));
    const read = outcomes.filter((outcome) => 'field' in outcome);
    const classed = new Set(read.flatMap(({ field, inferred }) => (inferred ? [] : field)));
    // A Z-Wave door reports its one state in two ways.
    const entities = read.filter(({ field, inferred }) => !(inferred && field === 'contact' && classed.has(field)));
    const model = [optionOf(device, 'manufacturer'), optionOf(device, 'model')].filter(Boolean).join(' ') || undefined;
    const availability = wanted.map(availabilityOf).find(Boolean);
    found.devices.push(...devicesOf({ label, model, availability, entities }));
    found.unmapped.push(...outcomes.flatMap((outcome) => ('reason' in outcome ? { device: label, ...outcome } : [])));
    if (outcomes.length === 0) found.unmapped.push({ device: label, reason: 'it announces no sensor or switch' });
  }
  return found;
}
