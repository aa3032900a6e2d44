import { Firestore, type Timestamp } from '@google-cloud/firestore';
import { nextLookAt, noticeOf } from '../core/delivery.ts';
import { digest } from '../core/digest.ts';
import { DAY, type Duration, type Instant } from '../core/duration.ts';
import { LIMITS } from '../core/limits.ts';
import { addressesOf, deviceInUse, keyForTopic } from '../core/readings/identity.ts';
import type { DaySummary } from '../core/readings/summary.ts';
import type { Device, Reading } from '../core/readings/types.ts';
import type { DeliveryFailures, DeviceCommand, Incident, Link } from '../core/records.ts';
import type { Mute, OutboxMessage, SetAside, SignalStatus, SignalLockRecord, TickStatus } from '../core/records.ts';
import type { RuleState } from '../core/rules/state.ts';
import { isMapped, type DeviceConfig } from '../core/settings/devices.ts';
import type { Forecast } from '../core/weather/forecast.ts';
import { Collection, type IndexFields, type Meter, type Stored, type Write } from './collection.ts';
import { outsideDomain } from './outside-domain.ts';
import { QUERIES } from './queries.ts';
import { RECONNECT_SOON } from './reconnect.ts';
import { Single } from './single.ts';

/** Orders readings by time, then by sequence. Without `order` it sorts before every reading of that moment. */
export function sortKey(at: Instant, order = ''): string {
  return `${String(Math.max(0, Math.floor(at))).padStart(16, '0')}.${order}`;
}

/** The indexed token by which a rule finds the reading that holds a device's change with this number. */
export function changeToken(device: string, rule: string, number: number): string {
  return `${device}:${rule}:${number}`;
}

export function summaryId({ device, day }: Pick<DaySummary, 'device' | 'day'>): string {
  return `${device}-${new Date(day).toISOString().slice(0, 10)}`;
}

export interface StoreOptions {
  /** Left out, the client library finds it. */
  project?: string;
  site: string;
  /** How long history written from now on is kept. */
  retention: () => Duration;
  /** The clock of a site that runs on virtual time. Left out, Firestore dates each write itself. */
  clock?: () => Instant;
}

/** The collections that are only ever read by range, and never followed as they change. */
const HISTORY: (keyof typeof QUERIES)[] = ['readings', 'summaries', 'forecasts'];

type Named<T, C extends keyof typeof QUERIES> = Collection<T, keyof (typeof QUERIES)[C] & string>;

/** Everything one site keeps in Firestore, under `sites/{site}`. */
export class Store {
  readonly meter: Meter = { reads: 0, writes: 0, deletes: 0 };
  /** By key. */
  readonly devices: Named<Device, 'devices'>;
  readonly readings: Named<Reading, 'readings'>;
  /** By `summaryId`. A device's newest day is in the device itself. */
  readonly summaries: Named<DaySummary, 'summaries'>;
  /** Every poll, for backtests. */
  readonly forecasts: Named<Forecast, 'forecasts'>;
  readonly rules: Named<RuleState, 'rules'>;
  readonly incidents: Named<Incident, 'incidents'>;
  readonly outbox: Named<OutboxMessage, 'outbox'>;
  readonly commands: Named<DeviceCommand, 'commands'>;
  readonly setAside: Named<SetAside, 'setAside'>;
  readonly forecast: Single<Forecast>;
  readonly link: Single<Link>;
  readonly delivery: Single<DeliveryFailures>;
  readonly signal: Single<SignalStatus>;
  readonly signalLock: Single<SignalLockRecord>;
  readonly tick: Single<TickStatus>;
  readonly mutes: Single<Mute[]>;
  private readonly firestore: Firestore;

  constructor({ project, site, retention, clock }: StoreOptions) {
    this.firestore = new Firestore({ projectId: project, ...RECONNECT_SOON });
    const root = this.firestore.collection('sites').doc(site);
    const named = <T, C extends keyof typeof QUERIES>(name: C, index: (value: T) => IndexFields): Named<T, C> =>
      new Collection(
        root.collection(name),
        { queries: QUERIES[name] as never, index, clock, history: HISTORY.includes(name) },
        this.meter,
      );
    const single = <T>(id: string): Single<T> =>
      new Single(
        new Collection<T>(root.collection('status'), { queries: {}, index: () => ({}), clock }, this.meter),
        id,
      );
    const expiry = (at: Instant | undefined): Date | undefined =>
      at === undefined ? undefined : new Date(at + retention());

    this.devices = named('devices', ({ topics, type }) => ({ topics, type }));
    this.readings = named('readings', ({ device, at, order, n, change }) => ({
      device,
      sort: sortKey(at, order),
      n,
      changes: change && Object.entries(change.numbers).map(([rule, number]) => changeToken(device, rule, number)),
      expireAt: expiry(at),
    }));
    this.summaries = named('summaries', ({ device, day }) => ({ device, day }));
    this.forecasts = named('forecasts', ({ polledAt }) => ({ at: polledAt, expireAt: expiry(polledAt) }));
    this.rules = named('rules', ({ wakeAt, follows }) => ({ wakeAt, follows }));
    this.incidents = named('incidents', ({ openedAt, closedAt }) => ({
      open: closedAt === undefined,
      openedAt,
      expireAt: expiry(closedAt),
    }));
    this.outbox = named('outbox', (message) => ({
      lane: message.status === 'pending' ? message.lane : undefined,
      warns: message.status === 'pending' && message.kind === 'alert' ? digest(message.to) : undefined,
      dueAt: nextLookAt(message),
      undecided: message.fallbackAt === undefined ? undefined : message.instance,
      notice: message.kind === 'alert' ? noticeOf(message) : undefined,
      createdAt: message.createdAt,
      incident: message.incident,
      firstIncident: message.firstIncident,
      stamp: message.stamp,
      expireAt: expiry(message.createdAt),
    }));
    this.commands = named('commands', ({ status, device, createdAt, expiresAt, incident, settledAt }) => ({
      awaiting: settledAt === undefined ? device : undefined,
      dueAt: status === 'queued' ? createdAt : status === 'sent' ? expiresAt : undefined,
      createdAt,
      incident,
      expireAt: expiry(createdAt),
    }));
    this.setAside = named('setAside', ({ at, badInput }) => ({
      at,
      badInput,
      expireAt: new Date(at + LIMITS.setAsideDays * DAY),
    }));
    this.forecast = single('forecast');
    this.link = single('link');
    this.delivery = single('delivery');
    this.signal = single('signal');
    this.signalLock = single('signal-turn');
    this.tick = single('tick');
    this.mutes = single('mutes');
  }

  /** Applies all the writes or none, and gives each one's new version. `isConflict` tells a lost race. */
  async commit(writes: Write[]): Promise<Timestamp[]> {
    if (writes.length === 0) return [];
    const batch = this.firestore.batch();
    for (const write of writes) write.add(batch);
    const results = await outsideDomain(() => batch.commit());
    for (const { kind } of writes) this.meter[kind] += 1;
    return results.map(({ writeTime }) => writeTime);
  }

  /** The device that publishes on a topic, or did before it was renamed. */
  async deviceAt(topic: string): Promise<Stored<Device> | undefined> {
    const first = await this.devices.get(keyForTopic(topic));
    if (first?.value.topics.includes(topic) && !first.value.removed) return first;
    return this.deviceAtAny([topic]);
  }

  /** The stored device that currently stands behind an entry of the config. */
  async deviceOf(listed: DeviceConfig): Promise<Stored<Device> | undefined> {
    if (!isMapped(listed)) return this.deviceAt(listed.topic);
    const { personal, plain } = addressesOf(listed);
    return (await this.deviceAtAny(personal)) ?? this.deviceAtAny(plain);
  }

  private async deviceAtAny(addresses: string[]): Promise<Stored<Device> | undefined> {
    const found: Stored<Device>[] = [];
    for (let from = 0; from < addresses.length && found.length === 0; from += 30)
      found.push(...(await this.devices.find('withAnyTopic', [addresses.slice(from, from + 30)])));
    return deviceInUse(addresses, found, ({ value }) => value);
  }

  /** Stop every listener first. */
  async close(): Promise<void> {
    await this.firestore.terminate();
  }
}
