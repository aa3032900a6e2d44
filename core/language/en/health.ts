import type { Quantity } from '../../weather/forecast.ts';
import type { FaultWords, HealthWords } from '../types.ts';

const QUANTITIES: Record<Quantity, string> = { temperature: 'temperature', wind: 'wind', wind_gust: 'gusts' };

const bridge = (where?: string): string => (where === undefined ? 'bridge' : `bridge on ${where}`);
const unwatched = (where?: string): string =>
  where === undefined ? 'no sensor is being watched' : 'its sensors are not being watched';

export const health: HealthWords = {
  kinds: {
    bridge: { broken: 'The bridge is offline', mended: 'the bridge is back online' },
    hub: { broken: 'Zigbee2MQTT is offline', mended: 'Zigbee2MQTT is back online' },
    spool: { broken: 'The bridge reports a fault', mended: 'the bridge reports no more faults' },
    setup: { broken: 'The bridge is set up wrongly', mended: 'the bridge is set up as it should be' },
    forecast: { broken: 'There is no fresh forecast', mended: 'the forecast is fresh again' },
    delivery: { broken: 'Messages cannot be delivered', mended: 'no message is failing any more' },
    'set-aside': { broken: 'Messages were set aside', mended: 'no message is set aside any more' },
  },
  names: { silent: 'Silent sensor', battery: 'Low battery', blind: 'Blind rule' },
  templates: { silent: '{{reason}}. Check its battery and range.', allClear: 'All clear: {{reason}}.' },
  blindRules: (rules, count) =>
    `${count > 1 ? `The rules ${rules} are` : rules ? `The rule ${rules} is` : 'A rule is'} blind`,
  unusable: (name, arrived, field) => `${name} sends ${arrived} as "${field}", which is no usable value`,
  mismatch: (name, arrived, field) => `${name} sends ${arrived} as "${field}", which the rule can never match`,
  missing: (name, field, others) => `${name} keeps reporting without "${field}"${others ? ` (it has ${others})` : ''}`,
  fixes: {
    unusable: 'Check the sensor, or the field\'s "values" and "range" in the config',
    mismatch: 'Change what the rule asks for, or translate it with "values" under the device\'s "fields"',
    missing: "Check the sensor, and the field's name and topic",
  },
  fixSpelling: (meant) => `Write "${meant}" if that is the field that is meant`,
  readable: (name, field) => `no rule is blind to "${field}" of ${name} any more`,
};

export const faults: FaultWords = {
  bridgeOffline: (since, where) =>
    `The ${bridge(where)} has been offline since ${since}, so ${unwatched(where)}. Check the Pi's power and network`,
  brokerLost: (where) => `The ${bridge(where)} cannot reach the MQTT broker, so ${unwatched(where)}. Check Mosquitto`,
  bridgeBack: (where) => `the ${bridge(where)} is back online`,
  reportOn: (where, report) => `On ${where}: ${report}`,
  reportOver: (report, where) => `the ${bridge(where)} no longer reports "${report}"`,
  hubOn: (base, name) => `${base} on ${name}`,
  hubOffline: (since, where) =>
    where === undefined
      ? `Zigbee2MQTT has been offline since ${since}, so no Zigbee sensor is being watched`
      : `Zigbee2MQTT (${where}) has been offline since ${since}, so its sensors are not being watched`,
  hubBack: (hub) => `${hub} is back online`,
  sharedBroker: (names) =>
    `Two bridges, on ${names}, are connected to the same MQTT broker, so readings and commands arrive twice. That is a mistake: stop one of them`,
  sharedBrokerOver: 'each broker has one bridge again',
  missingTopics: (topics) =>
    `The Pi's config lacks ${topics}, which the cloud's config needs. Copy the present config to the Pi`,
  missingTopicsOver: "the Pi's config has every topic that the cloud needs",
  noForecast: (errors = 'the forecast function is not running') =>
    `There is no fresh forecast, so no rain warning can be given: ${errors}`,
  noQuantity: (quantity, errors = 'none of the providers has it') =>
    `There is no fresh forecast of ${QUANTITIES[quantity]}, so no warning of it can be given: ${errors}`,
  quantityBack: (quantity) => `the forecast of ${QUANTITIES[quantity]} is fresh again`,
  over: (text) => `this is over: "${text}"`,
  setAside: (reason) => `A message could not be processed: ${reason}. "hatchwatch replay" lists them`,
};
