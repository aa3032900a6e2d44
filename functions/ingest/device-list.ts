import { values } from '../../cloud/collection.ts';
import { retryOnConflict } from '../../cloud/conflict.ts';
import { applyDeviceList, parseDeviceList } from '../../core/readings/device-list.ts';
import { listedAt } from '../../core/readings/identity.ts';
import type { Device } from '../../core/readings/types.ts';
import { watchersOf } from '../../core/rules/changes.ts';
import { forEachConcurrently } from '../concurrency.ts';
import type { Context } from '../context.ts';
import { tooManyDevices } from './devices.ts';
import { mergeRenamed } from './merge-renamed.ts';
import { tellRules } from './readings.ts';

/** Takes in `bridge/devices`: new devices, types and models, renames and removals. */
export async function storeDeviceList(context: Context, base: string, text: string): Promise<void> {
  const { config, store } = context;
  const entries = parseDeviceList(base, text);
  const affected: Device[] = [];
  const refused: string[] = [];
  const contested = new Set<string>();
  await retryOnConflict(async () => {
    const stored = new Map((await store.devices.find('all')).map((device) => [device.id, device]));
    const changes = applyDeviceList(config, values([...stored.values()]), base, entries);
    for (const topic of changes.contested) contested.add(topic);
    let room = config.limits.devices - stored.size;
    // One commit each, so that a device that reports meanwhile makes only its own write start again.
    await forEachConcurrently(changes.devices, async (device) => {
      const before = stored.get(device.key);
      if (!before && !listedAt(config, device.topic) && room-- <= 0) return refused.push(device.topic);
      await store.commit([store.devices.save(device.key, device, before)]);
      return affected.push(device, before?.value ?? device);
    });
  });
  for (const topic of contested) await mergeRenamed(context, topic);
  const instances = affected.flatMap((device) => watchersOf(config, device));
  await tellRules(context, [...new Map(instances.map((instance) => [JSON.stringify(instance), instance])).values()]);
  if (refused[0] !== undefined) throw tooManyDevices(config.limits.devices, refused[0]);
}
