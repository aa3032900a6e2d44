import { values } from '../../cloud/collection.ts';
import { retryOnConflict } from '../../cloud/conflict.ts';
import { own } from '../../core/json.ts';
import type { SiteEvent } from '../../core/messages.ts';
import type { DeviceCommand } from '../../core/records.ts';
import { devicesById } from '../../core/readings/identity.ts';
import { catalogOf, instancesOf } from '../../core/rules/catalog.ts';
import type { Instance } from '../../core/rules/state.ts';
import { COMMAND_LIFE } from '../../core/rules/step.ts';
import { Unprocessable } from '../../core/unprocessable.ts';
import { dispatch } from '../commands.ts';
import { forEachConcurrently } from '../concurrency.ts';
import type { Context } from '../context.ts';
import { serveSignal } from '../signal/check.ts';
import { handleReceiverHeartbeat } from '../signal/receiver.ts';
import { storeMutes } from './mutes.ts';
import { act, handleEnvelope, handleReply } from './replies.ts';
import { runFollowers, runRule } from './run-rule.ts';

async function runInstances(context: Context, instance: Instance): Promise<void> {
  const { config, store } = context;
  const rule = catalogOf(config).rules.get(instance.rule);
  // The ingest function may have a newer config, with a rule that this process does not know yet. The tick runs that
  // rule when it reconciles the new config.
  if (!rule) return;
  if (!rule.each || instance.device !== undefined) return runRule(context, instance);
  const devices = devicesById(config, values(await store.devices.find('all')));
  await forEachConcurrently(instancesOf(rule, config, devices), (one) => runRule(context, one));
}

async function setDevice(
  context: Context,
  { id, at, by, device, state }: Extract<SiteEvent, { type: 'set' }>,
): Promise<void> {
  const { config, store } = context;
  if (!own(config.devices, device)?.controllable) throw new Unprocessable(`The device ${device} is not controllable`);
  const command = await retryOnConflict(async () => {
    const stored = await store.commands.get(id);
    const queued: DeviceCommand = {
      id,
      device,
      state,
      by,
      createdAt: at,
      expiresAt: at + COMMAND_LIFE,
      status: 'queued',
    };
    if (!stored) await store.commit([store.commands.save(id, queued)]);
    return stored?.value ?? queued;
  });
  await dispatch(context, command);
}

export async function handleEvent(context: Context, event: SiteEvent): Promise<void> {
  switch (event.type) {
    case 'device':
      if (event.receiver) return handleReceiverHeartbeat(context);
      if (event.signal) return serveSignal(context, event.signal);
      return forEachConcurrently(event.instances, (instance) => runInstances(context, instance));
    case 'forecast':
      return runFollowers(context, 'forecast');
    case 'reply':
      return handleReply(context, event);
    case 'envelope':
      return handleEnvelope(context, event);
    case 'ack':
    case 'snooze':
      return act(context, (await context.store.incidents.get(event.incident))?.value, event);
    case 'mute': {
      const { kind, target, name, by, at, duration } = event;
      return storeMutes(context, [{ kind, id: target, name, by, at, until: at + duration }]);
    }
    case 'set':
      return setDevice(context, event);
  }
}
