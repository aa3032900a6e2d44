// Where the rule runner finds its data in the cloud.
import { values } from '../../cloud/collection.ts';
import { changeToken, sortKey } from '../../cloud/store.ts';
import { HOUR, type Instant } from '../../core/duration.ts';
import { own } from '../../core/json.ts';
import { identify, identityOf } from '../../core/readings/identity.ts';
import type { Device, Reading } from '../../core/readings/types.ts';
import { contactsAmong } from '../../core/rules/placeholders.ts';
import type { FoundDevice, RuleData } from '../../core/rules/runner.ts';
import type { Forecast } from '../../core/weather/forecast.ts';
import type { Context } from '../context.ts';

/** How many readings after an overtaken one are searched for the next that has the same field. */
const SUCCESSORS = 20;
/** Two days of polls. A longer backlog is judged in several steps, each of which reads its own. */
const MOST_FORECASTS = 600;

async function findDevice({ config, store }: Context, id: string): Promise<FoundDevice> {
  const known = identityOf(config, id);
  if (known?.listed) return { identity: known, device: (await store.deviceOf(known.listed))?.value };
  // An id that the config has dropped is no stored key, and may not even be a valid one.
  const device = /^[0-9a-f]+$/.test(id) ? (await store.devices.get(id))?.value : undefined;
  const identity = device && identify(config, device);
  return { device, identity: identity?.id === id ? identity : undefined };
}

/** Usually the only change that a rule has not seen is the reading inside the device itself. */
async function findChanges(
  { store }: Context,
  device: Device,
  rule: string,
  seen: number,
  last: number,
): Promise<Reading[]> {
  const numberOf = ({ change }: Reading): number => (change && own(change.numbers, rule)) ?? 0;
  if (device.last && numberOf(device.last) === seen + 1) return [device.last];
  const tokens = Array.from({ length: last - seen }, (_, i) => changeToken(device.key, rule, seen + 1 + i));
  const found = values(await store.readings.find('withChange', [tokens]));
  // After a restore, two readings can have the same change number. The later one counts.
  const latest = new Map(found.sort((a, b) => a.at - b.at).map((reading) => [numberOf(reading), reading]));
  return [...latest.values()].sort((a, b) => numberOf(a) - numberOf(b));
}

async function findForecasts({ store }: Context, from: Instant, to: Instant): Promise<Forecast[]> {
  const stored = await store.forecasts.find('between', [from - HOUR, to], { limit: MOST_FORECASTS });
  return values(stored);
}

export function storedRuleData(context: Context): RuleData {
  const { config, env, store, now } = context;
  return {
    config,
    now,
    dashboardUrl: env.dashboardUrl,
    // Every process reads the config file again twice in each tick.
    handover: 2 * env.tickEvery,
    device: (id) => findDevice(context, id),
    changes: (device, rule, seen, last) => findChanges(context, device, rule, seen, last),
    async readingsAfter({ device, at, order }) {
      const range = [device, sortKey(at, order), sortKey(Number.MAX_SAFE_INTEGER)];
      return values(await store.readings.find('ofDevice', range, { limit: SUCCESSORS }));
    },
    forecast: async () => (await store.forecast.get())?.value,
    forecastsBetween: (from, to) => findForecasts(context, from, to),
    link: async () => (await store.link.get())?.value ?? {},
    faults: async () => (await store.tick.get())?.value ?? { faults: [] },
    mutes: async () => (await store.mutes.get())?.value ?? [],
    async contacts() {
      const stored = await store.devices.find('ofType', ['CONTACT_SENSOR']);
      return contactsAmong(config, values(stored));
    },
  };
}
