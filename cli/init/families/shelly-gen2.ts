// A Shelly of the second generation or later notifies changes on `<prefix>/events/rpc`. With "Generic status update"
// switched on, it also publishes each component's whole status on `<prefix>/status/<component>:<number>`.
import { groupBy } from '../../../core/group-by.ts';
import { isObject, own } from '../../../core/json.ts';
import { devicesOf, type Entity } from '../entities.ts';
import { addHardware, nothingYet, type FieldSource, type Recognised } from '../found.ts';
import type { HeardMessages } from '../heard.ts';
import { leavesOf } from '../sample-fields.ts';
import { isLaterModel, SLEEPER_SILENCE } from './shelly-gen1.ts';

type Fields = Record<string, Omit<FieldSource, 'topic'> & { path: string }>;

const POWER = { path: 'apower', unit: 'W' };

/** By component, its fields. The first is always there; the others depend on the model. */
const COMPONENTS: Record<string, Fields> = {
  smoke: { smoke: { path: 'alarm' } },
  flood: { water_leak: { path: 'alarm' } },
  switch: { state: { path: 'output', values: { true: 'ON', false: 'OFF' } }, power: POWER },
  pm1: { power: POWER },
  temperature: { temperature: { path: 'tC', unit: '°C' } },
  humidity: { humidity: { path: 'rh' } },
  illuminance: { illuminance: { path: 'lux' } },
  input: { input: { path: 'state' } },
  devicepower: { battery: { path: 'battery.percent' } },
};

/** The components of the models that sleep, by their default prefix. */
const SLEEPERS: [RegExp, string[]][] = [
  [/shellyplussmoke-[^/]*$/, ['smoke:0', 'devicepower:0']],
  [/shellyfloodg4-[^/]*$/, ['flood:0', 'devicepower:0']],
  [/shelly(plusht|htg3)-[^/]*$/, ['temperature:0', 'humidity:0', 'devicepower:0']],
];

function prefixOf(heard: HeardMessages, topic: string): string | undefined {
  const [, prefix, leaf] = /^(.+)\/(events\/rpc|status\/[a-z0-9]+:\d+|online)$/.exec(topic) ?? [];
  if (leaf !== 'online') return heard.objects(topic).length > 0 ? prefix : undefined;
  return isLaterModel(prefix ?? '') ? prefix : undefined;
}

function entitiesOf(heard: HeardMessages, prefix: string, topics: string[]): Entity[] {
  const events = `${prefix}/events/rpc`;
  const notices = heard.objects(events).flatMap(({ params }) => (isObject(params) ? [params] : []));
  const statuses = topics.flatMap((topic) => /\/status\/([^/]+)$/.exec(topic)?.[1] ?? []);
  const expected = SLEEPERS.find(([model]) => model.test(prefix))?.[1] ?? [];
  const components = new Set([...expected, ...statuses, ...notices.flatMap((params) => Object.keys(params))]);

  return [...components].sort().flatMap((component) => {
    const [, kind = '', number] = /^(\w+):(\d+)$/.exec(component) ?? [];
    const status = `${prefix}/status/${component}`;
    const samples = [...heard.objects(status), ...notices.map((params) => params[component]).filter(isObject)];
    const paths = leavesOf(samples).map(({ path }) => path);
    const command = { topic: `${prefix}/command/${component}`, field: 'state', values: { ON: 'on', OFF: 'off' } };
    return Object.entries(own(COMPONENTS, kind) ?? {})
      .filter(([, { path }], index) => index === 0 || paths.includes(path))
      .map(([field, source]) => ({
        field,
        // "Generic status update" is a setting of the whole device, so if one status topic was heard, every component
        // has one.
        source:
          statuses.length > 0
            ? { topic: status, ...source }
            : { topic: events, ...source, path: `params.${component}.${source.path}` },
        part: `${kind} ${Number(number) < 100 ? Number(number) + 1 : number}`,
        command: field === 'state' ? command : undefined,
      }));
  });
}

export function shellyGen2(heard: HeardMessages, topics: string[]): Recognised {
  const found = nothingYet();
  for (const [prefix, its] of groupBy(topics, (topic) => prefixOf(heard, topic))) {
    const label = prefix.replace(/^shellies\//, '');
    const entities = entitiesOf(heard, prefix, its);
    const sleeps = entities.some(({ field }) => field === 'battery');
    const watch = sleeps ? { silentFor: SLEEPER_SILENCE } : { availability: { topic: `${prefix}/online` } };
    const devices = devicesOf({ label, model: 'Shelly Gen2 or later', entities, ...watch });
    const reason = 'it sent no reading that init knows; operate it while init listens';
    addHardware(found, [prefix], devices, { device: label, reason });
  }
  return found;
}
