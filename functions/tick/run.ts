// Timers are data: each tick reads only what is due, so an idle one costs the same for any size of site.
import type { Stored } from '../../cloud/collection.ts';
import { unlessConflict } from '../../cloud/conflict.ts';
import { findFaults } from '../../core/health/faults.ts';
import type { FaultStatus, TickStatus } from '../../core/records.ts';
import { instanceForFault } from '../../core/rules/catalog.ts';
import { runFollowers, runRule } from '../alert/run-rule.ts';
import { dispatch } from '../commands.ts';
import { forEachConcurrently } from '../concurrency.ts';
import type { Context } from '../context.ts';
import { sweepSetAside } from '../set-aside/sweep.ts';
import { workOnOutbox } from './outbox.ts';
import { configuredAt, reconcile } from './reconcile.ts';

/** Of each kind of due work, a tick takes this many. The rest stay due. */
const PAGE = { limit: 500 };
/**
 * The periodic work is done once in this many ticks: replies are fetched even with no incident open, and the tick
 * stores a sign of life.
 */
const TICKS_PER_PERIOD = 5;

async function currentFaults(context: Context, last: TickStatus | undefined): Promise<FaultStatus> {
  const { config, env, store, now } = context;
  const [link, forecast, delivery, [setAside]] = await Promise.all([
    store.link.get(),
    config.weather.providers.length > 0 ? store.forecast.get() : undefined,
    store.delivery.get(),
    store.setAside.find('latest', [], { limit: 1 }),
  ]);
  const inputs = {
    link: link?.value ?? {},
    forecast: forecast?.value,
    delivery: delivery?.value ?? {},
    setAside: setAside?.value,
  };
  return findFaults(config, { ...inputs, configuredAt: configuredAt(context, last) }, last, env.tickEvery, now());
}

/** Stores the present faults, runs the rules that follow them, and matches the rule states to the config. */
async function updateFaultsAndRules(
  context: Context,
  before: Stored<TickStatus> | undefined,
  periodicDue: boolean,
): Promise<void> {
  const { env, store, now } = context;
  let stored = before;
  const save = async (value: TickStatus): Promise<void> => {
    const [version] = await store.commit([store.tick.save(value, stored)]);
    stored = version && store.tick.written(value, version);
  };
  const at = now();
  const last = before?.value;
  const { faults, mended } = await currentFaults(context, last);
  const status = {
    at,
    every: env.tickEvery,
    faults,
    mended,
    config: last?.config ?? { digest: '', at, settled: false },
  };
  const faultsChanged = last?.untold ?? JSON.stringify(faults) !== JSON.stringify(last?.faults ?? []);
  if (faultsChanged) {
    await save({ ...status, untold: faultsChanged });
    await runFollowers(context, 'faults');
    await forEachConcurrently(faults, (fault) => runRule(context, instanceForFault(fault)));
  }
  const config = await reconcile(context, last);
  if (faultsChanged || periodicDue || config !== last?.config) await save({ ...status, config });
}

export async function runTick(invocation: Context): Promise<void> {
  // Cloud Scheduler starts no tick while one is running, so a tick must not wait for a Signal service that hangs.
  const context: Context = { ...invocation, waitsForSignal: false };
  const { env, store, log, now } = context;
  const status = await store.tick.get();
  const periodicDue = now() - (status?.value.at ?? 0) >= (TICKS_PER_PERIOD - 0.5) * env.tickEvery;
  const jobs = [
    async () =>
      forEachConcurrently(await store.rules.find('due', [now()], PAGE), ({ value }) => runRule(context, value)),
    () => workOnOutbox(context, periodicDue),
    async () => {
      for (const { value } of await store.commands.find('due', [now()], PAGE)) await dispatch(context, value);
    },
    async () => periodicDue && sweepSetAside(context),
    // A conflict means that another instance is running the same tick.
    () => unlessConflict(updateFaultsAndRules(context, status, periodicDue)),
  ];
  await forEachConcurrently(jobs, (job) => job());
  log.info({ event: 'tick' }, 'Tick');
}
