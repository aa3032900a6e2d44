import { values } from '../../cloud/collection.ts';
import { retryOnConflict } from '../../cloud/conflict.ts';
import { devicesById } from '../../core/readings/identity.ts';
import type { Mute } from '../../core/records.ts';
import { readMuteRequest, type MuteRequest, type MuteResult } from '../../core/replies/mutes.ts';
import { withMute } from '../../core/rules/mutes.ts';
import { forEachConcurrently } from '../concurrency.ts';
import type { Context } from '../context.ts';
import { runFollowers, runRule } from './run-rule.ts';

/** Stores mutes or their ends, and runs the rules whose messages may now have to wait or may now go. */
export async function storeMutes(context: Context, mutes: Mute[]): Promise<void> {
  const { store } = context;
  await retryOnConflict(async () => {
    const stored = await store.mutes.get();
    await store.commit([store.mutes.save(mutes.reduce(withMute, stored?.value ?? []), stored)]);
  });
  const open = await store.incidents.find('open', [true]);
  const states = await store.rules.getAll(open.map(({ value }) => value.instance));
  await forEachConcurrently(states, async (state) => state && runRule(context, state.value));
  await runFollowers(context, 'mutes');
}

/** Carries out a reply of `mute` or `unmute`. */
export async function obeyMuteRequest(
  context: Context,
  request: MuteRequest,
  who: Pick<Mute, 'by' | 'at'>,
): Promise<MuteResult> {
  const { config, store } = context;
  const [known, mutes] = await Promise.all([store.devices.find('all'), store.mutes.get()]);
  const all = devicesById(config, values(known));
  const devices = [...all.values()].map(({ identity }) => identity);
  const result = readMuteRequest(request, { config, devices, stored: mutes?.value ?? [] }, who);
  if (result.mutes.length > 0) await storeMutes(context, result.mutes);
  return result;
}
