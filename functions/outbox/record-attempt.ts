// Stores what came of an attempt: on the message, and in the record that faults are made from.
import { retryOnConflict } from '../../cloud/conflict.ts';
import type { Attempt } from '../../core/delivery.ts';
import { mayBeExtended } from '../../core/delivery/extended.ts';
import { withEarlyFallback } from '../../core/delivery/fallback.ts';
import { withLimit } from '../../core/delivery/rate-limit.ts';
import { afterAttempt, isOutOfDoubts, isStillWanted, isTooOld } from '../../core/delivery/retry.ts';
import { isCovered, noteAttempt } from '../../core/delivery/failures.ts';
import { digest } from '../../core/digest.ts';
import type { DeliveryFailures, OutboxMessage } from '../../core/records.ts';
import { channelOf } from '../../core/settings/channels.ts';
import type { Context } from '../context.ts';
import { updateService } from '../signal/status.ts';
import { changeLeased, type Lease } from './lease.ts';

/** `change` gives undefined to leave the record as it is. Returns the record as it then stands. */
export function updateDeliveryFailures(
  { store }: Context,
  change: (before: DeliveryFailures) => DeliveryFailures | undefined,
): Promise<DeliveryFailures> {
  return retryOnConflict(async () => {
    const stored = await store.delivery.get();
    const failures = change(stored?.value ?? {});
    if (failures) await store.commit([store.delivery.save(failures, stored)]);
    return failures ?? stored?.value ?? {};
  });
}

/** Reads the incident only where this failure would otherwise end a warning. */
async function isWanted({ config, store, now }: Context, message: OutboxMessage, attempt: Attempt): Promise<boolean> {
  if (attempt.outcome === 'sent') return false;
  const outOfDoubts = isOutOfDoubts(message, attempt);
  if (outOfDoubts && !mayBeExtended(message, config)) return false;
  if (!outOfDoubts && attempt.outcome !== 'rejected' && !isTooOld(message, now())) return false;
  const stored = message.kind === 'alert' && message.incident ? await store.incidents.get(message.incident) : undefined;
  return isStillWanted(message, stored?.value, now());
}

/** Lets the other messages for Signal know of the wait that this one was given. */
async function shareRateLimit(context: Context, { to, notBefore }: OutboxMessage, attempt: Attempt): Promise<void> {
  if (attempt.outcome !== 'rate-limited' || notBefore === undefined || channelOf(context.config, to)) return;
  await updateService(context, ({ rateLimits }) => ({
    rateLimits: withLimit(rateLimits, to, notBefore, context.now()),
  }));
}

/** A message has reached this recipient, so their extended warnings need not wait any longer. */
function hastenExtended({ store, now }: Context, to: string): Promise<unknown> {
  return retryOnConflict(async () => {
    const warnings = await store.outbox.find('warningsFor', [digest(to)]);
    const waiting = warnings.filter(({ value }) => value.extended && !value.sending);
    return store.commit(waiting.map((one) => store.outbox.save(one.id, { ...one.value, dueAt: now() }, one)));
  });
}

/** Gives the message as it now is. If another process has taken it over, only a success is still recorded. */
export async function recordAttempt(
  context: Context,
  lease: Lease,
  attempt: Attempt,
): Promise<OutboxMessage | undefined> {
  const { config, log, now } = context;
  const wanted = await isWanted(context, lease.value, attempt);
  const change = (before: OutboxMessage): OutboxMessage =>
    withEarlyFallback(afterAttempt(before, attempt, wanted, now()), now());
  const message = (await changeLeased(context, lease, change, attempt.outcome === 'sent'))?.value;
  if (!message) return undefined;
  await shareRateLimit(context, message, attempt);
  if (message.status === 'sent' && channelOf(config, message.to)) await hastenExtended(context, message.to);
  await updateDeliveryFailures(context, (before) =>
    isCovered(before, message, config, now()) ? undefined : noteAttempt(before, message, now()),
  );

  const { id, rule, to, attempts, status, error } = message;
  if (status === 'sent') log.info({ id, rule, to, attempts, event: 'sent' }, 'A message was sent');
  else {
    const text = `${status === 'failed' ? 'Gave up on' : 'Will retry'} a message: ${error}`;
    log.warn({ id, rule, to, attempts, event: 'delivery-failed' }, text);
  }
  return message;
}
