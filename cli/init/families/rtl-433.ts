// rtl_433 publishes every sensor in range on one `events` topic, and each value again below `devices`.
import { groupBy } from '../../../core/group-by.ts';
import type { JsonObject } from '../../../core/json.ts';
import { parentTopic } from '../../../core/readings/topics.ts';
import { devicesOf } from '../entities.ts';
import { nothingYet, type Recognised, type Scalar } from '../found.ts';
import type { HeardMessages } from '../heard.ts';
import { entityFor, leavesOf } from '../sample-fields.ts';

const IDENTITY = ['model', 'id', 'channel'];
/** About the radio message, not about the room. */
const INCIDENTAL = [...IDENTITY, 'time', 'mic', 'mod', 'freq', 'freq1', 'freq2', 'rssi', 'snr', 'noise', 'protocol'];

function identityOf(message: JsonObject): Record<string, Scalar> {
  const leaves = leavesOf([message]).filter(({ path }) => IDENTITY.includes(path));
  return Object.fromEntries(leaves.map(({ path, value }) => [path, value]));
}

export function rtl433(heard: HeardMessages, topics: string[]): Recognised {
  const found = nothingYet();
  for (const topic of topics.filter((candidate) => /^rtl_433\/(.+\/)?events$/.test(candidate))) {
    const messages = heard.objects(topic).filter(({ model }) => typeof model === 'string');
    found.claimed.push(parentTopic(topic));
    for (const [label, its] of groupBy(messages, (message) => Object.values(identityOf(message)).join(' '))) {
      const leaves = leavesOf(its).filter(({ path }) => !INCIDENTAL.includes(path));
      const entities = leaves.map((leaf) => entityFor(topic, '', leaf));
      found.devices.push(...devicesOf({ label, model: 'rtl_433', match: identityOf(its[0] ?? {}), entities }));
    }
  }
  return found;
}
