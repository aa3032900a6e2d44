// A first-generation Shelly publishes each value bare, on a topic of its own below `shellies/<id>`.
import { groupBy } from '../../../core/group-by.ts';
import { own } from '../../../core/json.ts';
import { devicesOf, type Entity } from '../entities.ts';
import { addHardware, nothingYet, type FieldSource, type Recognised } from '../found.ts';
import type { HeardMessages } from '../heard.ts';

type Meaning = [field: string, rest?: Omit<FieldSource, 'topic'>];

/** By the topic below the device's own, with N for the number of a channel. */
const TOPICS: Record<string, Meaning> = {
  'sensor/state': ['contact', { values: { open: false, close: true } }],
  'sensor/flood': ['water_leak'],
  'sensor/smoke': ['smoke'],
  'sensor/gas': ['gas', { values: { none: false, test: false, mild: true, heavy: true } }],
  'sensor/concentration': ['concentration', { unit: 'ppm' }],
  'sensor/temperature': ['temperature'],
  'sensor/humidity': ['humidity'],
  'sensor/lux': ['illuminance'],
  'sensor/battery': ['battery'],
  'relay/N': ['state', { values: { on: 'ON', off: 'OFF', overpower: 'OFF' } }],
  'relay/N/power': ['power', { unit: 'W' }],
  'light/N': ['state', { values: { on: 'ON', off: 'OFF' } }],
  'emeter/N/power': ['power', { unit: 'W' }],
  'ext_temperature/N': ['temperature', { unit: '°C' }],
  'ext_humidity/N': ['humidity'],
  temperature: ['device_temperature'],
};

/** What each sensor publishes, by the start of its id. Most of them sleep, and say nothing while `init` listens. */
const SENSORS: Record<string, string[]> = {
  shellydw: ['state', 'lux', 'battery'],
  shellydw2: ['state', 'temperature', 'lux', 'battery'],
  shellyflood: ['flood', 'temperature', 'battery'],
  shellysmoke: ['smoke', 'temperature', 'battery'],
  shellyht: ['temperature', 'humidity', 'battery'],
  shellygas: ['gas', 'concentration'],
};

/** Two missed reports of a sensor that wakes once a day. */
export const SLEEPER_SILENCE = '50h';

/** Whether a factory id is that of a Plus, a Pro, or a third or fourth generation. */
export function isLaterModel(id: string): boolean {
  return /(^|\/)shelly(plus|pro|\w*g[34])\w*-\w+$/.test(id);
}

function entityOn(root: string, below: string): Entity[] {
  const [, kind, channel] = /^(\w+)\/(\d+)/.exec(below) ?? [];
  const meaning = own(TOPICS, below.replace(/\/\d+/, '/N'));
  if (!meaning) return [];
  const [field, rest] = meaning;
  const topic = `${root}/${below}`;
  const part = kind && `${kind.replace(/^ext_/, '')} ${Number(channel) + 1}`;
  const command = { topic: `${topic}/command`, field, values: { ON: 'on', OFF: 'off' } };
  return [{ field, source: { topic, ...rest }, part, command: field === 'state' ? command : undefined }];
}

/** The motion sensor alone sends JSON. */
function motionEntities(root: string): Entity[] {
  const paths = { occupancy: 'motion', illuminance: 'lux', battery: 'bat' };
  return Object.entries(paths).map(([field, path]) => ({ field, source: { topic: `${root}/status`, path } }));
}

export function shellyGen1(heard: HeardMessages, topics: string[]): Recognised {
  const found = nothingYet(['shellies/announce', 'shellies/command']);
  for (const [id, its] of groupBy(topics, (topic) => /^shellies\/([^/]+)\//.exec(topic)?.[1])) {
    const root = `shellies/${id}`;
    if (isLaterModel(id)) continue;
    const model = id.replace(/-[^-]*$/, '');
    const expected = (own(SENSORS, model) ?? []).map((name) => `sensor/${name}`);
    const below = new Set([...expected, ...its.map((topic) => topic.slice(root.length + 1))]);
    const isMotion = model.startsWith('shellymotion') || heard.objects(`${root}/status`).some((it) => 'motion' in it);
    const entities = isMotion ? motionEntities(root) : [...below].flatMap((topic) => entityOn(root, topic));
    // A sensor on a battery goes "offline" each time it falls asleep, so only its silence says anything.
    const sleeps = entities.some(({ field }) => field === 'battery');
    const watch = sleeps ? { silentFor: SLEEPER_SILENCE } : { availability: { topic: `${root}/online` } };
    const reason = 'it sent no reading that init knows; wake it, or listen for longer';
    addHardware(found, [root], devicesOf({ label: id, model: 'Shelly Gen1', entities, ...watch }), {
      device: id,
      reason,
    });
  }
  return found;
}
