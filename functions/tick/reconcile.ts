// Matches the stored rule states to the config and to the stored devices.
import { values, type Stored } from '../../cloud/collection.ts';
import { unlessConflict } from '../../cloud/conflict.ts';
import type { Config } from '../../core/config/types.ts';
import { digest } from '../../core/digest.ts';
import { DAY, type Instant } from '../../core/duration.ts';
import { devicesById } from '../../core/readings/identity.ts';
import type { Incident, TickStatus } from '../../core/records.ts';
import { catalogOf, instancesOf } from '../../core/rules/catalog.ts';
import { ended } from '../../core/rules/incident.ts';
import { instanceId } from '../../core/rules/state.ts';
import { ENDINGS } from '../../core/rules/words.ts';
import { runRule } from '../alert/run-rule.ts';
import { forEachConcurrently } from '../concurrency.ts';
import type { Context } from '../context.ts';

/** If the last recorded tick is this many ticks old, there has been an outage or a restore. */
const GAP = 10;

const digests = new WeakMap<Config, string>();

function digestOf(config: Config): string {
  const { site, devices, rules, health, recipients, mqtt, weather } = config;
  const parts = [site, devices, rules, health, recipients, mqtt.baseTopic, weather];
  const known = digests.get(config) ?? digest(JSON.stringify(parts));
  digests.set(config, known);
  return known;
}

/** When the present config was first seen, which is now if the last tick had another. */
export function configuredAt({ config, now }: Context, last: TickStatus | undefined): Instant {
  return last?.config.digest === digestOf(config) ? (last.config.changedAt ?? last.config.at) : now();
}

/** A restore puts a rule's state back and leaves its newer incidents in place, where nothing would ever close them. */
async function closeOrphan({ store, now }: Context, stored: Stored<Incident>): Promise<void> {
  const closed = ended(stored.value, now(), ENDINGS.restored);
  // A conflict means that its rule has closed it meanwhile.
  await unlessConflict(store.commit([store.incidents.save(stored.id, closed, stored)]));
}

/**
 * Runs every rule instance that the config calls for and every one that is stored, which starts new rules and retires
 * removed ones.
 */
async function runAll(context: Context): Promise<void> {
  const { config, store } = context;
  const open = await store.incidents.find('open', [true]);
  const [stored, states] = await Promise.all([store.devices.find('all'), store.rules.find('all')]);
  const held = new Set(states.map(({ value }) => value.open?.incident.id));
  await forEachConcurrently(open, async (incident) => held.has(incident.id) || closeOrphan(context, incident));

  const devices = devicesById(config, values(stored));
  const wanted = [...catalogOf(config).rules.values()].flatMap((rule) => instancesOf(rule, config, devices));
  const all = new Map([...wanted, ...values(states)].map((instance) => [instanceId(instance), instance]));
  await forEachConcurrently(all.values(), (instance) => runRule(context, instance));
}

/**
 * Reconciles when the config has changed, again once every process has read the change, after a gap in the ticks, and
 * daily as a safety net. Gives what the tick should remember.
 */
export async function reconcile(context: Context, status: TickStatus | undefined): Promise<TickStatus['config']> {
  const now = context.now();
  const { tickEvery } = context.env;
  const last = status?.config;
  const current = digestOf(context.config);
  const changed = last?.digest !== current;
  const interrupted = status !== undefined && now - status.at > GAP * tickEvery;
  if (last && !changed && !interrupted && now - last.at < (last.settled ? DAY : 2 * tickEvery)) return last;
  await runAll(context);
  return { digest: current, at: now, settled: !changed, changedAt: changed ? now : last?.changedAt };
}
