// An `each: { has: … }` with a misspelt field runs for no device, so nothing would ever find the rule blind.
import { distance } from 'fastest-levenshtein';
import { own } from '../../json.ts';
import { isZigbeeTopic } from '../../readings/route.ts';
import { ZIGBEE_BOOLEANS } from './possible-values.ts';
import type { RuleCheck } from './types.ts';

const ZIGBEE_FIELDS = [...ZIGBEE_BOOLEANS, 'contact', 'temperature', 'humidity', 'battery', 'pressure', 'power'];

export const misspeltEach: RuleCheck = ({ each }, config) => {
  if (!each || !('has' in each)) return undefined;
  const { has } = each;
  // Any other sender is free to name its fields as it likes.
  if (!config.mqtt.topics.every((topic) => isZigbeeTopic(config, topic))) return undefined;
  const mapped = Object.values(config.devices).some(({ fields = {} }) => own(fields, has));
  // A longer name such as `power2` may be another field.
  if (mapped || ZIGBEE_FIELDS.some((field) => has.startsWith(field))) return undefined;
  const meant = ZIGBEE_FIELDS.find((field) => distance(field, has.toLowerCase()) <= 1);
  if (meant === undefined) return undefined;
  return {
    path: ['each', 'has'],
    message: `Zigbee2MQTT has no field "${has}", so this rule would watch no device.`,
    fix: `Write "${meant}".`,
  };
};
