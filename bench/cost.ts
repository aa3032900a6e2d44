// Counts what Google would bill for a simulated day, and shows that unrelated devices and rules add no work.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { IncomingMessage } from 'node:http';
import { parseConfig } from '../core/config/parse.ts';
import { DAY, HOUR, MINUTE, SECOND, type Duration } from '../core/duration.ts';
import { startSignalStandIn } from '../infra/stand-ins/signal.ts';
import { startWeatherStandIn } from '../infra/stand-ins/weather.ts';
import { VirtualCloud } from '../test/stand-ins/virtual-cloud.ts';
import { FREE_EACH_DAY, monthlyTotal, printBill, type Counts } from './bill.ts';
import { office, reportOf, topicOf } from './office.ts';
import { atMost, type Result } from './result.ts';
import { newProject } from './setup.ts';
import { WallScreen } from './wall-screen.ts';

const DEVICES = 50;
const READINGS = 5000;
/** The screen is touched five minutes before each of these hours, and stays live for those five minutes. */
const TOUCHED_BEFORE = [8, 12, 15, 18];
const LIVE_FOR = 5 * MINUTE;
const REQUEST_STARTED = 'http.server.request.start';
/** The day starts at midnight in the office, so it includes midnight UTC, when the day's summaries are written. */
const START = Date.UTC(2026, 5, 1, 22);

interface Office {
  site: VirtualCloud;
  project: string;
  signalUrl: string;
}

/** Gives an office in which every device has reported and every rule has run. */
async function withOffice<T>(devices: number, rules: number, work: (office: Office) => Promise<T>): Promise<T> {
  // This is the mode in which Terraform runs the Signal service.
  const signal = await startSignalStandIn({ mode: 'json-rpc-native' });
  let clock = (): number => START;
  const weather = await startWeatherStandIn({ clock: () => clock() });
  weather.setRain({ start: START + 14 * HOUR, end: START + 15 * HOUR });
  const parsed = parseConfig(JSON.stringify(office(devices, rules, weather.url)));
  if (!parsed.ok) throw new Error(JSON.stringify(parsed.problems));
  const project = newProject();
  const site = new VirtualCloud({
    project,
    config: parsed.config,
    start: START - 5 * MINUTE,
    signalUrl: signal.url,
  });
  clock = () => site.now;
  try {
    for (let device = 0; device < devices; device++) await site.publish(topicOf(device), reportOf(device, 0));
    await site.pass(5 * MINUTE);
    return await work({ site, project, signalUrl: signal.url });
  } finally {
    await Promise.all([site.stop(), signal.stop(), weather.stop()]);
  }
}

/** What the functions use while `work` runs. */
async function count({ site, signalUrl }: Office, work: () => Promise<void>): Promise<Counts> {
  const take = (): Pick<Counts, 'reads' | 'writes' | 'deletes' | 'messages' | 'invocations'> => ({
    ...site.store.meter,
    messages: site.bus.published + site.invocations.ingest,
    invocations: Object.values(site.invocations).reduce((a, b) => a + b),
  });
  const signal = { signalSends: 0, signalChecks: 0 };
  // The stand-in runs in this process, where Node announces each request that any server gets.
  const requested = (event: unknown): void => {
    const { url = '', socket } = (event as { request: IncomingMessage }).request;
    if (String(socket.localPort) === new URL(signalUrl).port)
      signal[url.endsWith('/send') ? 'signalSends' : 'signalChecks'] += 1;
  };
  const before = take();
  subscribe(REQUEST_STARTED, requested);
  await work().finally(() => unsubscribe(REQUEST_STARTED, requested));
  const used = take();
  for (const key of Object.keys(used) as (keyof typeof used)[]) used[key] -= before[key];
  return { ...used, ...signal, polls: 0, pollBytes: 0, socketSeconds: 0, gatewayStarts: 0 };
}

/** Fails if the screen does not show the incidents that are open, since a screen that reads nothing is cheap too. */
async function requireCurrent(screen: WallScreen, { store }: VirtualCloud): Promise<void> {
  const reads = store.meter.reads;
  const open = (await store.incidents.find('open', [true])).map(({ id }) => id);
  store.meter.reads = reads;
  if (String(open.sort()) !== String(screen.open.toSorted())) throw new Error('The wall screen is out of date');
}

/** A day with one screen on the wall. Its gateway instance is replaced every hour, and it is touched four times. */
async function dayWithScreen(built: Office, readings: number): Promise<Counts> {
  const { site, project } = built;
  const screen = new WallScreen(site, project);
  let sent = 0;
  const liveSecond = async (time: Duration): Promise<void> => {
    site.now = START + time;
    if (time % HOUR === 0) await screen.replaceInstance();
    if (TOUCHED_BEFORE.includes((time + LIVE_FOR) / HOUR)) await screen.touch(LIVE_FOR);
    if (time % (2 * MINUTE) === 30 * SECOND)
      await site.ingest({ heartbeat: { every: 2 * MINUTE, broker: true, spooled: 0, problems: [] } });
    if (time % (10 * MINUTE) === 45 * SECOND) {
      // The heartbeat of the process that receives replies.
      await site.bus.publishEvent({ type: 'device', instances: [], receiver: true });
      await site.settle();
    }
    for (; sent < (time * readings) / DAY; sent++) {
      await site.publish(topicOf(sent % DEVICES), reportOf(sent % DEVICES, 1 + Math.floor(sent / DEVICES)));
    }
    // The tick comes just before a poll. That is the costlier case, because two polls then find its writes.
    if (time % MINUTE === 16 * SECOND) await site.tick();
    if (site.now < screen.nextPollAt) return;
    await screen.poll();
    if (time % (10 * MINUTE) === 0) await requireCurrent(screen, site);
  };
  const counts = await count(built, async () => {
    for (let time = 0; time < DAY; time += SECOND) await liveSecond(time);
  }).finally(() => screen.stop());
  console.log(`\nOf the reads below, the screen made ${screen.counts.reads}.`);
  return { ...counts, ...screen.counts, reads: counts.reads + screen.counts.reads };
}

/** Operations for each reading, and for each tick with nothing to do. */
async function unitCosts(built: Office): Promise<{ reading: number; tick: number }> {
  const { site } = built;
  const total = ({ reads, writes, deletes, messages, invocations }: Counts): number =>
    reads + writes + deletes + messages + invocations;
  const ticks = await count(built, () => site.pass(30 * MINUTE));
  // The first twenty devices are the ones that both sizes have rules for.
  const readings = await count(built, async () => {
    for (let i = 0; i < 500; i++) await site.publish(topicOf(i % 20), reportOf(i % 20, 1 + Math.floor(i / 20)));
  });
  return { reading: total(readings) / 500, tick: total(ticks) / 30 };
}

export async function run(): Promise<Result[]> {
  const day = await withOffice(DEVICES, 10, (built) => dayWithScreen(built, READINGS));
  console.log(`A day of ${READINGS} readings: ${JSON.stringify(day)}`);
  const idle = await withOffice(DEVICES, 10, (built) => dayWithScreen(built, 0));
  console.log(`The same day without readings: ${JSON.stringify(idle)}`);
  printBill(day, idle, DEVICES);
  const small = await withOffice(DEVICES, 10, unitCosts);
  const large = await withOffice(10 * DEVICES, 100, unitCosts);
  return [
    atMost("A day's Firestore writes, beside its readings", day.writes, READINGS, '', 2.5),
    atMost('Its writes, beside the free quota', day.writes, FREE_EACH_DAY.writes, '', 1),
    atMost("Its reads and a wall screen's, beside the free quota", day.reads, FREE_EACH_DAY.reads, '', 1),
    atMost('The monthly bill with that screen, without the Signal host', monthlyTotal(day, DEVICES), 2, 'USD', 1),
    atMost(
      'Operations per reading with 500 devices and 100 rules, beside 50 and 10',
      large.reading,
      small.reading,
      '',
      1,
    ),
    atMost('Operations per idle tick, the same', large.tick, small.tick, '', 1),
  ];
}
