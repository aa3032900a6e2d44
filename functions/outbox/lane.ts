// Reads a lane of the outbox, and makes every change that it needs except sending.
import { values, type Stored } from '../../cloud/collection.ts';
import { retryOnConflict } from '../../cloud/conflict.ts';
import { summaryLane } from '../../core/delivery.ts';
import { withFallbackTime } from '../../core/delivery/fallback.ts';
import { nextFor, type LaneFacts } from '../../core/delivery/lane.ts';
import { DOUBTS_WHILE_DOWN, type FirstInLane } from '../../core/delivery/retry.ts';
import { isBacklog, type Backlog } from '../../core/delivery/summary.ts';
import { SERVICE_KEY } from '../../core/delivery/failures.ts';
import { digest } from '../../core/digest.ts';
import type { OutboxMessage } from '../../core/records.ts';
import { channelOf } from '../../core/settings/channels.ts';
import { forEachConcurrently } from '../concurrency.ts';
import type { Context } from '../context.ts';
import { rateLimitFor } from '../signal/status.ts';

/** A commit takes at most 500 writes, so a longer lane is dealt with in parts. */
const MOST_AT_ONCE = 400;

export type ReadyMessage = Stored<OutboxMessage> & FirstInLane;

/** The messages of an all clear's incident, and of those that this incident took over from. */
export async function messagesEndedBy({ store }: Context, allClear: OutboxMessage): Promise<OutboxMessage[]> {
  const { incident, firstIncident } = allClear;
  if (incident === undefined) return [];
  const [ofFirst, ofSuccessors = []] = await Promise.all([
    store.outbox.find('ofIncident', [firstIncident ?? incident]),
    firstIncident === undefined ? undefined : store.outbox.find('ofSuccessors', [firstIncident]),
  ]);
  return values([...ofFirst, ...ofSuccessors]);
}

async function backlogOf({ store }: Context, lane: OutboxMessage[], to: string): Promise<Backlog> {
  const ids = [...new Set(lane.flatMap(({ incident }) => incident ?? []))];
  const incidents = (await store.incidents.getAll(ids)).flatMap((stored) => stored?.value ?? []);
  const anyEnded = incidents.some(({ closedAt }) => closedAt !== undefined);
  const summaries = anyEnded ? values(await store.outbox.find('pendingIn', [summaryLane(to)])) : [];
  return { incidents, summaryWaits: summaries.some(({ missed }) => missed) };
}

/** Reads only what the decision about this lane depends on, which is usually nothing. */
async function factsFor(context: Context, head: OutboxMessage, lane: OutboxMessage[]): Promise<LaneFacts> {
  const { config, env, store, now } = context;
  const { kind, attempts, doubts = 0, extended, incident, to } = head;
  const [backlog, ofIncident, warnings, failures, heldUntil, mutes] = await Promise.all([
    isBacklog(lane, now()) ? backlogOf(context, lane, to) : undefined,
    kind === 'resolved' && attempts === 0 && incident ? messagesEndedBy(context, head) : undefined,
    kind === 'summary' ? store.outbox.find('warningsFor', [digest(to)]).then(values) : undefined,
    doubts >= DOUBTS_WHILE_DOWN && !channelOf(config, to) ? store.delivery.get() : undefined,
    rateLimitFor(context, to),
    extended && store.mutes.get().then((stored) => stored?.value),
  ]);
  const serviceDown = failures?.value[SERVICE_KEY] !== undefined;
  return {
    config,
    configLag: 2 * env.tickEvery,
    now: now(),
    backlog,
    ofIncident,
    warnings,
    serviceDown,
    heldUntil,
    mutes,
  };
}

/** The first message of the lane if it can be sent now. A summary that is made on the way adds its lane to `more`. */
function readyIn(context: Context, lane: string, more: Set<string>): Promise<ReadyMessage | undefined> {
  const { config, store } = context;
  return retryOnConflict(async () => {
    for (;;) {
      const found = (await store.outbox.find('pendingIn', [lane])).sort((a, b) => a.value.rank - b.value.rank);
      const waiting = values(found.slice(0, MOST_AT_ONCE)).map((message) => withFallbackTime(message, config));
      if (!found[0] || !waiting[0]) return undefined;
      const next = nextFor(waiting, await factsFor(context, waiting[0], waiting));
      if (next.step === 'wait') return undefined;
      const holdsUpWarning = waiting.slice(1).some(({ kind }) => kind === 'alert');
      if (next.step === 'send') return { ...found[0], value: next.message, holdsUpWarning };
      const before = new Map(found.map((stored) => [stored.id, stored]));
      await store.commit(next.messages.map((one) => store.outbox.save(one.id, one, before.get(one.id))));
      for (const one of next.messages) if (one.lane !== lane) more.add(one.lane);
    }
  });
}

/** The messages of these lanes that can be sent now. */
export async function readyMessages(context: Context, lanes: Iterable<string>): Promise<ReadyMessage[]> {
  const ready = new Map<string, ReadyMessage | undefined>();
  const summaries = new Set<string>();
  const look = async (lane: string): Promise<unknown> => ready.set(lane, await readyIn(context, lane, summaries));
  await forEachConcurrently(new Set(lanes), look);
  await forEachConcurrently(summaries, look);
  return [...ready.values()].filter((one) => one !== undefined);
}
