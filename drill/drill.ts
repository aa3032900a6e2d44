// One drill from start to end: traffic and faults, time to recover, then the evidence.
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND, type Duration } from '../core/duration.ts';
import { FaultInjector } from './fault-injector.ts';
import { dueMessages } from './ledger/due-messages.ts';
import type { Evidence } from './ledger/evidence.ts';
import { auditMessages } from './ledger/messages.ts';
import { planFaults } from './fault-plan.ts';
import { Random } from './random.ts';
import { Rig, type RigOptions } from './rig/rig.ts';
import { SABOTAGES, type SabotageName } from './sabotage.ts';
import { Traffic } from './traffic.ts';

export interface DrillOptions extends RigOptions {
  faults: number;
  readings: number;
  /** Readings per second. */
  rate: number;
  /** How long to wait for what is missing once nothing more arrives. */
  patience: Duration;
  sabotage?: SabotageName;
  signal: AbortSignal;
}

export interface Outcome {
  evidence: Evidence;
  took: Duration;
  /** Shows that the faults met with traffic. */
  counts: {
    redelivered: number;
    reordered: number;
    disturbedSends: number;
    connections: number;
    slowestCall: Duration;
  };
}

/** Traffic waits while a device is this far behind, so that a slow machine builds no ten-minute backlog. */
const MOST_BEHIND = 45 * SECOND;
/** It also waits while this many readings are under way. A slow machine would take minutes to work off more. */
const MOST_UNDER_WAY = 600;
/**
 * It also waits while a message is this late. After three minutes the outbox folds ended incidents into one summary, and
 * the ledger could no longer check each of their messages.
 */
const MOST_LATE = 75 * SECOND;
const SABOTAGED_READINGS = 60;
const PROGRESS_EVERY = 10 * SECOND;
/** Once nothing is missing, a late duplicate or a false message gets this long to show. */
const LINGER = 2 * SECOND;

export class Drill {
  private readonly rig: Rig;
  private readonly traffic: Traffic;
  private readonly injector: FaultInjector;
  private rainAt?: number;
  /** How many of the published readings, from the first, the streams have reached. */
  private reached = 0;
  private lateness = { of: 0, at: 0 };

  constructor(private readonly options: DrillOptions) {
    this.rig = new Rig(options);
    this.traffic = new Traffic(this.rig, new Random(options.seed, 'traffic'));
    this.injector = new FaultInjector({ rig: this.rig, traffic: this.traffic }, options.seed);
  }

  /** However it ends, nothing is left running. */
  async run(): Promise<Outcome> {
    const { rig, traffic, injector, options } = this;
    let reporter: NodeJS.Timeout | undefined;
    try {
      await rig.start(options.signal);
      await traffic.start();
      const began = Date.now();
      reporter = setInterval(() => options.progress(this.status(Date.now() - began)), PROGRESS_EVERY);
      await this.play();
      while (!injector.isOver()) await this.pause(SECOND / 10);
      await this.waitUntil(() => this.isSettled());
      await this.pause(LINGER);
      const took = Date.now() - began;
      const stored = await rig.database.contents();
      const seen = this.seen();
      const evidence = { ...seen, ...stored, mishaps: [...seen.mishaps, ...stored.mishaps] };
      return { evidence, took, counts: this.counts() };
    } finally {
      clearInterval(reporter);
      await traffic.stop();
      await rig.stop();
    }
  }

  private async play(): Promise<void> {
    const { rig, traffic, injector } = this;
    const { seed, faults, readings, rate, sabotage } = this.options;
    const plan = planFaults(seed, faults, readings);
    let slot = performance.now();
    const publishUpTo = async (count: number): Promise<void> => {
      while (traffic.published.length < Math.min(count, readings)) {
        while (plan[0] && plan[0].after <= traffic.published.length) injector.begin((plan.shift() ?? plan[0]).kind);
        injector.isOver();
        if (!(await this.waitUntil(() => this.hasRoom()))) return;
        // Time that was lost is made up for, but by no more than a second's worth at once.
        slot = Math.max(slot + SECOND / rate, performance.now() - SECOND);
        await this.pause(Math.max(0, slot - performance.now()));
        await traffic.publishNext();
      }
    };
    await publishUpTo(readings / 3);
    this.rainAt = Date.now();
    rig.setRainIn(0);
    if (sabotage) await SABOTAGES[sabotage](rig, () => publishUpTo(traffic.published.length + SABOTAGED_READINGS));
    await publishUpTo(readings);
  }

  private hasRoom(): boolean {
    const underWay = this.traffic.published.length - this.rig.gatewayClient.streamed.length;
    return underWay < MOST_UNDER_WAY && this.behind() < MOST_BEHIND && this.messageDelay() < MOST_LATE;
  }

  /** How late the oldest missing message is. That takes a while to work out, so it is done every other second. */
  private messageDelay(): Duration {
    const now = Date.now();
    if (now - this.lateness.at >= 2 * SECOND)
      this.lateness = { of: now - auditMessages(this.seen()).missingSince, at: now };
    return this.lateness.of;
  }

  /** The age of the oldest reading that its device's stream has not reached. One that was lost holds nothing up. */
  private behind(): Duration {
    for (let reading; (reading = this.traffic.published[this.reached]); this.reached++) {
      if (reading.serial > (this.rig.gatewayClient.newest.get(reading.device) ?? 0)) return Date.now() - reading.at;
    }
    return 0;
  }

  /** The product's own outbox only makes the drill wait longer; it has no say in the verdict. */
  private async isSettled(): Promise<boolean> {
    const { balancers, database, gatewayClient } = this.rig;
    if (gatewayClient.streamed.length < this.traffic.published.length || balancers.some(({ owed }) => owed > 0))
      return false;
    if (auditMessages(this.seen()).breaches.some(({ check }) => check === 'missed')) return false;
    return (await database.pendingMessages()).length === 0;
  }

  /** False if no reading and no message has arrived for as long as the drill's patience. */
  private async waitUntil(check: () => boolean | Promise<boolean>): Promise<boolean> {
    const { gatewayClient, inboxes } = this.rig;
    let last = { arrivals: -1, at: 0 };
    while (!(await check())) {
      const arrivals = gatewayClient.streamed.length + inboxes.delivered.length + inboxes.fallbacks.length;
      if (arrivals !== last.arrivals) last = { arrivals, at: Date.now() };
      else if (Date.now() - last.at > this.options.patience) return false;
      await this.pause(SECOND / 4);
    }
    return true;
  }

  private pause(time: Duration): Promise<void> {
    return sleep(time, undefined, { signal: this.options.signal });
  }

  /** The evidence, without what is stored. */
  private seen(): Evidence {
    const { gatewayClient, inboxes, processes } = this.rig;
    return {
      published: this.traffic.published,
      rainAt: this.rainAt,
      edits: this.rig.configs.edits,
      history: [],
      states: {},
      streamed: gatewayClient.streamed,
      delivered: [...inboxes.delivered, ...inboxes.fallbacks],
      faults: this.injector.log,
      kills: processes.kills,
      mishaps: [...processes.crashes, ...gatewayClient.errors],
    };
  }

  private counts(): Outcome['counts'] {
    const { balancers, inboxes, gatewayClient } = this.rig;
    const total = (name: 'redelivered' | 'reordered'): number =>
      balancers.reduce((sum, { counts }) => sum + counts[name], 0);
    return {
      redelivered: total('redelivered'),
      reordered: total('reordered'),
      disturbedSends: inboxes.disturbed,
      connections: gatewayClient.connections,
      slowestCall: Math.max(...balancers.map(({ slowest }) => slowest)),
    };
  }

  private status(elapsed: Duration): string {
    const seen = this.seen();
    return [
      `${Math.round(elapsed / SECOND)} s`.padStart(6),
      `faults ${this.injector.ended}/${this.options.faults}`,
      `published ${seen.published.length}/${this.options.readings}`,
      `streamed ${seen.streamed.length}`,
      `(${Math.round(this.behind() / SECOND)} s behind)`,
      `messages ${seen.delivered.length} (${dueMessages(seen).length} due)`,
    ].join('  ');
  }
}
