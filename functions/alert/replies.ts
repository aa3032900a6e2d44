import { values } from '../../cloud/collection.ts';
import { unlessConflict } from '../../cloud/conflict.ts';
import { pending } from '../../core/delivery.ts';
import { digest } from '../../core/digest.ts';
import type { Reply, SiteEvent } from '../../core/messages.ts';
import type { Incident, OutboxMessage } from '../../core/records.ts';
import { answerTo, isThumb, requestIn, senderOf, type Clues, type Request, type Sender } from '../../core/replies.ts';
import { quotedWithoutStamp } from '../../core/replies/quotes.ts';
import type { Action } from '../../core/rules/actions.ts';
import { activeMutes } from '../../core/rules/mutes.ts';
import { outlookOf } from '../../core/weather/forecast.ts';
import { forEachConcurrently } from '../concurrency.ts';
import type { Context } from '../context.ts';
import { LOCAL_NUMBER } from '../signal/client.ts';
import { readEnvelope } from '../signal/envelopes.ts';
import { knownService, readService, updateService } from '../signal/status.ts';
import { commitWithMessages, deliver } from './deliver.ts';
import { incidentsMeant, isOfFallback } from './incidents-meant.ts';
import { obeyMuteRequest } from './mutes.ts';
import { runRule } from './run-rule.ts';

export type ReplyEvent = Extract<SiteEvent, { type: 'reply' }>;

/** Acknowledges or snoozes an incident, if it is still open. */
export async function act(context: Context, incident: Incident | undefined, action: Action): Promise<void> {
  if (!incident || incident.closedAt !== undefined) return;
  const state = await context.store.rules.get(incident.instance);
  if (state) await runRule(context, state.value, action);
}

/** The message of ours that a reply quotes or reacts to, if it went to the chat that the reply came from. */
async function findQuoted(context: Context, reply: Reply, people: Clues['people']): Promise<OutboxMessage | undefined> {
  const { config, store } = context;
  if (reply.quotes === undefined) return undefined;
  const inChat = (quoted: OutboxMessage): boolean => {
    const sender = senderOf(config, reply, { people, quoted });
    return sender !== undefined && (reply.toSomeoneElse ?? sender.addresses.includes(quoted.to));
  };
  const stamped = values(await store.outbox.find('withStamp', [reply.quotes])).find(inChat);
  // Only the exact timestamp proves who a stranger is.
  const addresses = senderOf(config, reply, { people })?.addresses;
  if (stamped ?? !addresses) return stamped;
  const open = values(await store.incidents.find('open', [true]));
  const ofFallback = isOfFallback(context, addresses);
  const told = open.filter((incident) => ofFallback || incident.told.some((to) => addresses.includes(to)));
  const messages = values((await Promise.all(told.map(({ id }) => store.outbox.find('ofIncident', [id])))).flat());
  return quotedWithoutStamp(
    reply,
    messages.filter(({ to }) => addresses.includes(to)).sort((a, b) => b.rank - a.rank),
  );
}

async function identify(context: Context, reply: Reply): Promise<{ sender?: Sender; quoted?: OutboxMessage }> {
  const { config } = context;
  // Another instance may have learnt who this is.
  const { people } = await (senderOf(config, reply) ? knownService(context) : readService(context));
  const quoted = await findQuoted(context, reply, people);
  const sender = senderOf(config, reply, { people, quoted });
  const { from, uuid = from, toSomeoneElse } = reply;
  if (sender && !toSomeoneElse && !senderOf(config, reply, { people }))
    await updateService(context, (before) => ({ people: { ...before.people, [sender.chat]: uuid } }));
  return { sender, quoted };
}

/** Gives the answer; undefined if the request turns out to be ordinary conversation. */
async function obey(
  context: Context,
  request: Request,
  { event, sender, quoted, open }: { event: ReplyEvent; sender: Sender; quoted?: OutboxMessage; open: Incident[] },
): Promise<string | undefined> {
  const { config, store } = context;
  const { id, at } = event;
  if ('words' in request) {
    const { answer, stray } = await obeyMuteRequest(context, request, { by: sender.name, at });
    return stray && !quoted ? undefined : answer;
  }
  const picked = quoted?.incident;
  const situation = { incidents: open, quoted: picked !== undefined, slots: [] };
  if (request.type === 'ack' || request.type === 'snooze') {
    const incidents = picked
      ? open.filter((one) => one.id === picked)
      : await incidentsMeant(context, event, sender, open);
    await forEachConcurrently(incidents, (incident) =>
      act(context, incident, { ...request, id, at, by: sender.name, incident: incident.id }),
    );
    return answerTo(request, { ...situation, incidents }, config, at);
  }
  if (request.type !== 'status') return answerTo(request, situation, config, at);
  const [forecast, mutes] = await Promise.all([store.forecast.get(), store.mutes.get()]);
  const { slots } = outlookOf(forecast?.value, at, config.weather);
  return answerTo(request, { ...situation, slots, mutes: activeMutes(mutes?.value ?? [], at) }, config, at);
}

/** Does what a recipient asked on Signal, and answers once. */
export async function handleReply(context: Context, event: ReplyEvent): Promise<void> {
  const { config, store, now } = context;
  const { id, reply } = event;
  if (!requestIn(reply, reply.quotes !== undefined)) return;
  // An account that is its own recipient receives its own warnings, and must not treat them as replies.
  if (reply.from === config.signal?.number && reply.stamp && (await store.outbox.count('withStamp', [reply.stamp])))
    return;
  const { sender, quoted } = await identify(context, reply);
  // A thumb on a confirmation or a summary is thanks, and says nothing about what is open.
  const request = requestIn(reply, quoted !== undefined && (quoted.incident !== undefined || !isThumb(reply)));
  if (!sender || !request) return;

  const answerId = `reply-${digest(id)}`;
  const [earlier, open] = await Promise.all([store.outbox.get(answerId), store.incidents.find('open', [true])]);
  if (earlier) return deliver(context, [earlier.value]);
  const text = await obey(context, request, { event, sender, quoted, open: values(open) });
  if (text === undefined) return;
  const draft = { id: answerId, lane: digest(sender.chat), kind: 'confirmation' as const, to: sender.chat, text };
  // A conflict means that another instance has the same reply, and answers it.
  const send = await unlessConflict(
    commitWithMessages(context, [], [{ ...pending(draft, now()), audience: sender.audience }]),
  );
  await send?.();
}

/** Takes what a daemon's webhook has passed on. */
export async function handleEnvelope(context: Context, event: Extract<SiteEvent, { type: 'envelope' }>): Promise<void> {
  const account = context.config.signal?.number ?? LOCAL_NUMBER;
  // A daemon posts for every account that it has.
  if ((event.item.account ?? account) !== account) return;
  const reply = readEnvelope(event.item, account);
  if (reply) await handleReply(context, { type: 'reply', id: digest(JSON.stringify(reply)), at: event.at, reply });
}
