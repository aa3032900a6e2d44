import { connectAsync, type MqttClient } from 'mqtt';
import { MINUTE } from '../core/duration.ts';
import { until } from '../infra/suite/wait.ts';
import type { Published } from './ledger/evidence.ts';
import type { Random } from './random.ts';
import type { Rig } from './rig/rig.ts';
import { DEVICES, FACILITIES, LISTS, STAFF, textOf, type SiteDevice } from './site.ts';

/** Every reading of a button is a press, so buttons report less often than the rest. */
const SPEAKERS = DEVICES.flatMap((device) => Array<SiteDevice>(device.role === 'button' ? 1 : 8).fill(device));
/** How often a reading takes a device's rule from false to true, or back. */
const CHANGE = 0.08;
/** A list needs four changes for one incident, and waits after each. */
const MEMBER_CHANGE = 0.5;

/** The sensors, as Zigbee2MQTT publishes them with the Pi's settings: at QoS 1, with `last_seen` by the Pi's clock. */
export class Traffic {
  readonly published: Published[] = [];
  private readonly levels = new Map<string, number>();
  /** By list: how often one of its members has changed level, and the reading that last did. */
  private readonly listChanges = new Map<string, { count: number; device: string; serial: number }>();
  private client?: MqttClient;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly rig: Rig,
    private readonly random: Random,
  ) {}

  async start(): Promise<void> {
    this.client = await connectAsync(this.rig.mqttUrl, { reconnectPeriod: 100 });
    this.client.on('error', () => undefined);
  }

  async stop(): Promise<void> {
    await this.client?.endAsync(true);
  }

  /** Returns once the broker has acknowledged one more reading. */
  publishNext(): Promise<void> {
    return this.between(async () => {
      const { client } = this;
      if (!client || !(await until(() => client.connected, MINUTE))) throw new Error('The broker did not come back');
      const device = this.random.pick(SPEAKERS);
      const [serial, level, at] = [this.published.length + 1, this.nextLevel(device), Date.now()];
      const payload = JSON.stringify({ serial, level, last_seen: new Date(this.rig.piTime()).toISOString() });
      await client.publishAsync(device.topic, payload, { qos: 1 });
      this.published.push({ device: device.id, serial, level, payload, at });
    });
  }

  /**
   * Does something between two readings. The broker is restarted so: a publish that it left unanswered would be
   * repeated, and nobody could say whether that is one reading or two.
   */
  between(work: () => Promise<void>): Promise<void> {
    const mine = this.turn.then(work);
    this.turn = mine.catch(() => undefined);
    return mine;
  }

  /** Levels go 1, -1, 2, -2 and so on. */
  private nextLevel({ id, role }: SiteDevice): number | undefined {
    if (role === 'sensor' || role === 'button') return undefined;
    if (role === 'member') return this.nextMemberLevel(id);
    const level = this.levels.get(id) ?? 0;
    const changes = this.random.chance(CHANGE) || level === 0;
    if (!changes || (role === 'timer' && level !== 0 && !this.wasHeard(id, level))) return level;
    const next = level > 0 ? -level : 1 - level;
    this.levels.set(id, next);
    return next;
  }

  /**
   * The two members of a list take turns: both rise, and then both fall. Pub/Sub keeps no order between devices, so each
   * change waits until the one before it is stored. Otherwise the cloud could rightly see a gap between them.
   */
  private nextMemberLevel(id: string): number {
    const [list = '', members = []] = Object.entries(LISTS).find(([, ids]) => ids.includes(id)) ?? [];
    const { count = 0, device = '', serial = 0 } = this.listChanges.get(list) ?? {};
    const stored = (this.rig.gatewayClient.newest.get(device) ?? 0) >= serial;
    if (this.random.chance(MEMBER_CHANGE) && stored && members[count % 2] === id) {
      this.levels.set(id, (Math.floor(count / 4) + 1) * (count % 4 < 2 ? 1 : -1));
      this.listChanges.set(list, { count: count + 1, device: id, serial: this.published.length + 1 });
    }
    return this.levels.get(id) ?? 0;
  }

  /**
   * A timer's device stays raised until both stages have arrived, so they are due however long a fault lasts. It then
   * stays low until someone has the all clear, which a rule rightly drops if it finds the device raised again.
   */
  private wasHeard(id: string, level: number): boolean {
    const got = (text: string) => (person: string) =>
      this.rig.inboxes.delivered.some((message) => message.to === person && message.text.split('\n')[0] === text);
    if (level < 0) return STAFF.some(got(textOf(id, 'clear', level)));
    return STAFF.every(got(textOf(id, 'warning', level))) && FACILITIES.every(got(textOf(id, 'escalation', level)));
  }
}
