import { HOUR, MINUTE } from '../../../core/duration.ts';
import { startWeatherStandIn } from '../../../infra/stand-ins/weather.ts';
import { ANN, RULES, siteConfig } from '../../support/site-config.ts';
import { startSite } from '../../support/virtual-cloud.ts';

const devices = {
  door: { topic: 'zigbee2mqtt/door' },
  fridge: { topic: 'zigbee2mqtt/fridge' },
  letterbox: { topic: 'letterBox/opened' },
};
const health = { notify: 'caretaker', silent_for: '1h' };
const beat = (site, rest = {}) =>
  site.ingest({ heartbeat: { every: 2 * MINUTE, broker: true, spooled: 0, problems: [], ...rest } });
const report = (site, ...names) =>
  Promise.all(names.map((name) => site.publish(`zigbee2mqtt/${name}`, { battery: 90 })));

test('a silent sensor is reported, and its return', async () => {
  const site = await startSite({ devices, health });
  await report(site, 'door', 'fridge');
  await site.pass(40 * MINUTE, 40 * MINUTE);
  await report(site, 'fridge');
  await site.pass(22 * MINUTE, 11 * MINUTE);
  await site.pass(MINUTE);
  await report(site, 'door');
  expect(site.texts()).toEqual([
    'Door has been silent for 1 hour 2 minutes. Check its battery and range.',
    'All clear: Door is reporting.',
  ]);
});

test('a low battery is reported once, however it wavers', async () => {
  const site = await startSite({ devices, health });
  for (const battery of [20, 14, 17, null, 13, 100]) await site.publish('zigbee2mqtt/attic', { battery });
  await site.publish('zigbee2mqtt/door', { battery_low: true });
  expect(site.texts()).toEqual([
    'The battery of attic is low: 14%.',
    'All clear: the battery of attic is at 100%.',
    'The battery of Door is low.',
  ]);
});

test('an offline bridge is one alert, not one for each sensor, and so is its return', async () => {
  const site = await startSite({ devices, health });
  await beat(site);
  await report(site, 'door', 'fridge');
  await site.pass(3 * HOUR, 30 * MINUTE);
  await beat(site);
  await site.pass(3 * MINUTE);
  expect(site.texts()).toEqual([
    expect.stringMatching(/^The bridge has been offline since 2026-06-01 12:00/),
    'All clear: the bridge is back online.',
  ]);
});

test('Zigbee2MQTT going offline with all its devices is one alert, and a quick restart is none', async () => {
  const site = await startSite({ devices, health });
  await report(site, 'door', 'fridge');
  const announce = async (state) => {
    for (const topic of ['door/availability', 'fridge/availability', 'bridge/state'])
      await site.publish(`zigbee2mqtt/${topic}`, state);
  };
  await announce('offline');
  await site.pass(MINUTE);
  await announce('online');
  await site.pass(MINUTE);
  expect(site.texts()).toEqual([]);
  await announce('{"state":"offline"}');
  await site.pass(30 * MINUTE, 10 * MINUTE);
  expect(site.texts()).toEqual([expect.stringMatching(/^Zigbee2MQTT has been offline/)]);
});

test("the bridge's own problems and a lost broker are reported", async () => {
  const site = await startSite({ devices: {}, health });
  await beat(site, { problems: ['The disk is full.'] });
  await site.pass(MINUTE);
  await beat(site, { problems: ['The disk is full.'], broker: false });
  await site.pass(2 * MINUTE);
  expect(site.texts()).toEqual(['The disk is full.', expect.stringMatching(/cannot reach the MQTT broker/)]);
});

test('a failing forecast is reported, and never ends a rain incident', async () => {
  let site;
  const weather = await startWeatherStandIn({ clock: () => site?.now ?? Date.UTC(2026, 5, 1, 10) });
  try {
    weather.setRain({ start: Date.UTC(2026, 5, 1, 12), end: Date.UTC(2026, 5, 1, 20) });
    const rain = { ...RULES.rain, stages: [{ message: 'rain' }] };
    site = await startSite({
      weather: { providers: [{ provider: 'open-meteo', url: weather.url }] },
      health: { notify: 'caretaker' },
      rules: { rain },
    });
    await site.publish('zigbee2mqtt/roof/hatch', { contact: false });
    weather.setFault('garbled');
    await site.pass(4 * HOUR, 30 * MINUTE);
    weather.setFault(undefined);
    await site.pass(5 * MINUTE, 5 * MINUTE);
    expect(site.texts(ANN)).toEqual(['rain']);
    expect(site.texts()).toEqual([
      expect.stringMatching(/^There is no fresh forecast/),
      'All clear: the forecast is fresh again.',
    ]);
  } finally {
    await weather.stop();
  }
});

test('after an edit there are ten minutes to copy the config to the Pi, however old the last edit is', async () => {
  const site = await startSite({ devices, health: { notify: 'caretaker' } });
  const passWithBridge = async (minutes) => {
    for (let passed = 0; passed < minutes; passed += 2) {
      await beat(site, { filters: ['zigbee2mqtt/#', 'letterBox/opened'], commandTopics: [] });
      await site.pass(2 * MINUTE);
    }
  };
  await passWithBridge(12);
  site.config = siteConfig({ devices: { ...devices, shed: { topic: 'shed/door' } }, health: { notify: 'caretaker' } });
  await passWithBridge(8);
  expect(site.texts()).toEqual([]);
  await passWithBridge(4);
  expect(site.texts()).toEqual([expect.stringContaining("The Pi's config lacks shed/door")]);
});
