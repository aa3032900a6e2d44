import * as z from 'zod';
import { values } from '../../cloud/collection.ts';
import { own } from '../../core/json.ts';
import { devicesById } from '../../core/readings/identity.ts';
import { LONGEST_MUTE } from '../../core/rules/mutes.ts';
import type { MuteTarget } from '../../core/wire.ts';
import { rejected, validate } from '../refusal.ts';
import { inTime, readLength, type Action, type ActionContext } from './action.ts';

const target = z.object({ kind: z.enum(['rule', 'device']), id: z.string().min(1).max(1024) });

/** Throws a refusal if there is no such rule or device. As on Signal, the health rules cannot be muted. */
async function nameOf({ kind, id }: MuteTarget, { config, store }: ActionContext): Promise<string> {
  let name = own<{ name: string }>(kind === 'rule' ? config().rules : config().devices, id)?.name;
  if (name === undefined && kind === 'device') {
    const discovered = values(await inTime(store.devices.find('all')));
    name = devicesById(config(), discovered).get(id)?.identity.name;
  }
  if (name === undefined) throw rejected(`There is no ${kind} "${id}" that can be muted.`);
  return name;
}

export const mute: Action = async (request, stamp, context) => {
  const { kind, id, duration: length } = validate(target.extend({ duration: z.string() }), request);
  const duration = readLength(length, LONGEST_MUTE);
  const name = await nameOf({ kind, id }, context);
  await context.bus.publishEvent({ type: 'mute', ...stamp, kind, target: id, name, duration });
};

/** A mute can be ended even after its rule or device has left the config. */
export const unmute: Action = async (request, stamp, context) => {
  const { kind, id } = validate(target, request);
  const stored = (await inTime(context.store.mutes.get()))?.value.find((one) => one.kind === kind && one.id === id);
  const name = stored?.name ?? (await nameOf({ kind, id }, context));
  await context.bus.publishEvent({ type: 'mute', ...stamp, kind, target: id, name, duration: 0 });
};
