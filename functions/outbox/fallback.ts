// Decides about the messages whose fallback is due, and stores the copies.
import { values } from '../../cloud/collection.ts';
import { retryOnConflict } from '../../cloud/conflict.ts';
import { noticeOf } from '../../core/delivery.ts';
import { allClearCopies, withFallbackDecided, isFallbackDue, undecidedUntil } from '../../core/delivery/fallback.ts';
import { warningCopies, withFallbackTime } from '../../core/delivery/fallback.ts';
import { REASONS } from '../../core/delivery/words.ts';
import { groupBy } from '../../core/group-by.ts';
import type { OutboxMessage } from '../../core/records.ts';
import { forEachConcurrently } from '../concurrency.ts';
import type { Context } from '../context.ts';
import { messagesEndedBy } from './lane.ts';

/** Whether a warning, or the message that replaced it, has been sent or no longer has a recipient. */
async function isSettled({ store }: Context, warning: OutboxMessage): Promise<boolean> {
  let message: OutboxMessage | undefined = warning;
  while (message?.status === 'skipped' && message.replacedBy !== undefined)
    message = (await store.outbox.get(message.replacedBy))?.value;
  return message?.status === 'sent' || message?.error === REASONS.unlisted;
}

/** Messages in groups that have the same key, each group in the order in which its rule made them. */
function grouped(messages: OutboxMessage[], keyOf: (message: OutboxMessage) => string): OutboxMessage[][] {
  const inOrder = messages.toSorted((a, b) => a.rank - b.rank);
  return [...groupBy(inOrder, keyOf).values()];
}

/**
 * Decides about all that a rule said before this warning, also what is not due yet. The all clear of an earlier
 * incident could otherwise be copied after the warning, and would seem to end it.
 */
async function decideEarlier(context: Context, { instance, rank }: OutboxMessage): Promise<void> {
  if (instance === undefined) return;
  const earlier = values(await context.store.outbox.find('undecidedOf', [instance])).filter((one) => one.rank < rank);
  for (const notice of grouped(earlier, noticeOf)) await retryOnConflict(() => decideNotice(context, notice, true));
}

/**
 * Deals with the due messages of one notice in one commit, so that its copies are made once. With `early`, every
 * undecided one counts as due.
 */
async function decideNotice(context: Context, messages: OutboxMessage[], early = false): Promise<OutboxMessage[]> {
  const { config, store, now } = context;
  const timed = (message: OutboxMessage): OutboxMessage => withFallbackTime(message, config);
  const due = (await store.outbox.getAll(messages.map(({ id }) => id)))
    .filter((stored) => stored !== undefined)
    .filter(({ value }) => isFallbackDue(timed(value), early ? Number.MAX_SAFE_INTEGER : now()));
  const first = due[0]?.value;
  if (!first) return [];

  let copies: OutboxMessage[] = [];
  let lookAgainAt: number | undefined;
  if (first.kind === 'alert') {
    const settled = await Promise.all(due.map(({ value }) => isSettled(context, value)));
    if (settled.includes(false)) {
      const ofNotice = values(await store.outbox.find('ofNotice', [noticeOf(first)]));
      copies = warningCopies(first, ofNotice, config, now());
      if (copies.length > 0 && !early) await decideEarlier(context, first);
    }
  } else if (first.incident !== undefined) {
    const ofIncident = (await messagesEndedBy(context, first)).map(timed);
    // The all clear waits until it is known whether the fallback gets a copy of each warning.
    lookAgainAt = undecidedUntil(ofIncident);
    if (lookAgainAt === undefined) copies = allClearCopies(first, ofIncident, now());
  }
  const after = (message: OutboxMessage): OutboxMessage =>
    lookAgainAt === undefined ? withFallbackDecided(message) : { ...message, fallbackAt: lookAgainAt };
  await store.commit([
    ...due.map((stored) => store.outbox.save(stored.id, after(stored.value), stored)),
    ...copies.map((copy) => store.outbox.save(copy.id, copy)),
  ]);
  return copies;
}

/** Gives the copies that it has put in the outbox. */
export async function copyToFallback(context: Context, messages: OutboxMessage[]): Promise<OutboxMessage[]> {
  const due = messages.filter((message) => isFallbackDue(withFallbackTime(message, context.config), context.now()));
  const copies: OutboxMessage[] = [];
  await forEachConcurrently(
    grouped(due, ({ instance }) => instance ?? ''),
    async (ofRule) => {
      for (const notice of grouped(ofRule, noticeOf))
        copies.push(...(await retryOnConflict(() => decideNotice(context, notice))));
    },
  );
  return copies;
}
