// The built dashboard in Chromium, on a site of its own. It is served by a second gateway, which the tests can kill.
import { resolve } from 'node:path';
import { connectAsync } from 'mqtt';
import { Store } from '../../../cloud/store.ts';
import { DAY } from '../../../core/duration.ts';
import { keyForTopic } from '../../../core/readings/identity.ts';
import { gatewayPart } from '../../../infra/suite/parts.ts';
import { freePort } from '../../../infra/suite/ports.ts';
import { startDev } from '../../support/dev.ts';
import { describeWithChromium } from '../../support/tools.ts';
import { waitFor } from '../../support/wait-for.ts';
import { headline, launch, press, show, violations, visit } from './browser.ts';

const CONFIG = resolve('test/system/dashboard/office.yaml');
const MARKUP = '<img src=x onerror=alert(1)>';

describeWithChromium('the dashboard in adversity', () => {
  let dev, store, gateway, broker, browser, page, mishaps, sockets, sent;
  const report = (name, state) => broker.publishAsync(`zigbee2mqtt/${name}`, JSON.stringify(state), { qos: 1 });

  beforeAll(async () => {
    browser = await launch();
    dev = await startDev({ config: CONFIG });
    const env = { ...process.env, GOOGLE_CLOUD_PROJECT: dev.project, HATCHWATCH_CONFIG: CONFIG };
    gateway = gatewayPart(await freePort(), { root: resolve('.'), env });
    await gateway.start();
    store = new Store({ project: dev.project, site: 'test', retention: () => DAY });
    broker = await connectAsync(dev.mqtt);
    ({ page, mishaps, sockets, sent } = await visit(browser, gateway.url));
  }, 180_000);
  afterEach(() => expect(mishaps).toEqual([]));
  afterAll(async () => {
    await Promise.all([browser?.close(), broker?.endAsync(), gateway?.child.stop(), store?.close()]);
    await dev?.stop();
  });

  test('does not say that all is well before any sensor has reported', async () => {
    await headline(page, 'No sensor has reported yet.');
    await show(page, '#/incidents');
    await page.getByText('No incidents yet').waitFor();
    expect(await violations(page)).toEqual([]);
  });

  test('says of a rule for every device with a field that no device has sent it', async () => {
    await show(page, '#/rules');
    const line = page.getByText('Watches no device, because none has sent its field');
    expect(await page.getByRole('listitem').filter({ has: line }).getByRole('heading').allInnerTexts()).toEqual([
      expect.stringMatching(/gas/i),
    ]);
  });

  test('says so when the page loads but its connection does not', async () => {
    const cut = await visit(browser, gateway.url, (other) => other.routeWebSocket('**/ws', (socket) => socket.close()));
    await headline(cut.page, 'Hatchwatch cannot be reached');
    expect(await violations(cut.page)).toEqual([]);
    await cut.page.close();
  });

  test('goes by the site’s time on a screen whose own clock is days off', async () => {
    await report('fridge', { temperature: 4.2 });
    const wrong = await visit(browser, `${gateway.url}/#/devices/fridge`, (other) =>
      other.addInitScript('Date.now = ((now) => () => now() + 3.3 * 86400000)(Date.now)'),
    );
    await wrong.page.getByText('Heard just now').waitFor();
    const tokyo = () => new Date().toLocaleTimeString('en-GB', { timeZone: 'Asia/Tokyo', timeStyle: 'short' });
    await waitFor(async () => (await wrong.page.locator('header time').innerText()) === tokyo());
    await wrong.page.close();
  });

  test('shows a device named like markup as text, on every screen', async () => {
    await report('markup', { contact: false, [MARKUP]: MARKUP });
    await show(page, '#/');
    await headline(page, `${MARKUP} is open.`);
    const incident = await page.getByRole('link', { name: /^Why\?/ }).getAttribute('href');
    for (const hash of ['#/devices', '#/devices/markup', '#/doors', '#/incidents', incident, '#/rules', '#/']) {
      await show(page, hash);
      expect(await page.getByRole('main').innerText()).toContain(MARKUP);
      expect(await page.locator('main img').count()).toBe(0);
    }
  });

  test('says that it is stale while the gateway is down, then catches up and sends what waited', async () => {
    await gateway.child.kill();
    await page.getByRole('alert').getByText('Not connected.').waitFor();
    await headline(page, /out of date/);
    expect(await violations(page)).toEqual([]);
    await press(page, 'Acknowledge');
    await page.getByRole('button', { name: 'Waiting for the connection…' }).waitFor();
    await report('fridge', { temperature: 5.5 });

    await gateway.start();
    await page.getByText('Someone is on it').waitFor();
    await page.getByText('5.5 °C').waitFor();
    expect(await page.getByRole('alert').innerText()).toBe('');
  });

  test('disconnects while hidden, and resumes a chart from its cursor when shown', async () => {
    // A headless tab is never really hidden.
    const hide = (hidden) =>
      page.evaluate((value) => {
        Object.defineProperty(document, 'hidden', { value, configurable: true });
        document.dispatchEvent(new Event('visibilitychange'));
      }, hidden);
    await show(page, '#/devices/fridge');
    await page.getByText('Lowest 4.2 °C · Highest 5.5 °C').waitFor();
    await hide(true);
    await waitFor(() => sockets.size === 0);
    await report('fridge', { temperature: -2 });
    await report('fridge', { temperature: 5 });
    await page.getByRole('alert').getByText('Not connected.').waitFor();
    expect(sockets.size).toBe(0);

    sent.length = 0;
    await hide(false);
    await page.getByText('Lowest −2 °C · Highest 5.5 °C').waitFor();
    expect(sent.map(String).find((frame) => frame.includes('GET_DEVICE_STATE_COMMAND'))).toContain('"cursor":');
  });

  test('keeps a switch pending until the device itself reports', async () => {
    const commands = [];
    broker.on('message', (_, payload) => commands.push(JSON.parse(payload)));
    await broker.subscribeAsync('zigbee2mqtt/lamp/set');
    await report('lamp', { state: 'OFF' });
    await show(page, '#/devices/lamp');
    await page.getByText('Off', { exact: true }).first().waitFor();
    await page.getByRole('switch').press('Space');
    await waitFor(() => commands.length > 0);
    expect(commands).toEqual([{ state: 'ON' }]);
    await page.getByText('Waiting for the device…').waitFor();
    expect(await page.getByRole('switch').isChecked()).toBe(false);

    await report('lamp', { state: 'ON' });
    await page.getByText('Confirmed by the device').waitFor();
    await page.getByRole('switch', { checked: true }).waitFor();
  });

  test('shows a switch as failed when its command expires', async () => {
    await page.getByRole('switch').click();
    const stored = await waitFor(async () =>
      (await store.commands.find('awaiting', ['lamp'])).find(({ value }) => value.status === 'sent'),
    );
    // In place of waiting five minutes.
    await store.commit([store.commands.put(stored.id, { ...stored.value, expiresAt: Date.now() })]);
    await page.getByText('Failed: the device did not confirm').waitFor();
    expect(await page.getByRole('switch').isChecked()).toBe(true);
  });

  test('says why an action that waited was refused', async () => {
    await show(page, '#/');
    await gateway.child.kill();
    await press(page, 'Snooze');
    await press(page, '1 hour');
    await report('markup', { contact: true });
    await waitFor(async () => (await store.incidents.find('open', [true])).length === 0);
    await gateway.start();
    await page
      .getByRole('alert')
      .getByText(/^Could not snooze it\. .*incident/)
      .waitFor();
    await press(page, 'Dismiss');
  });

  test('pages back through the incidents', async () => {
    const past = Array.from({ length: 45 }, (_, n) => {
      const openedAt = Date.now() - (n + 1) * DAY;
      const words = { title: `Past ${n}`, summary: 'It was open' };
      return { id: `past-${n}`, ...words, openedAt, closedAt: openedAt + 1, devices: [], told: [], timeline: [] };
    });
    await store.commit(past.map((incident) => store.incidents.put(incident.id, incident)));
    await show(page, '#/incidents');
    await press(page, 'Show earlier incidents');
    await page.getByRole('link', { name: 'Past 44' }).waitFor();
    expect(await page.getByRole('link', { name: /^Past/ }).count()).toBe(45);
  });

  test('says on every screen that the sensors cannot be heard', async () => {
    await report('bridge/state', { state: 'offline' });
    await page.getByRole('alert').getByText('The sensors cannot be heard.').waitFor();
    await show(page, '#/');
    await headline(page, /sensors cannot be heard/);
    await report('bridge/state', { state: 'online' });
    await headline(page, 'Nothing needs your attention.');
  });

  test('finds one among 500 devices, and brings an open one to the first screen', async () => {
    await show(page, '#/devices');
    // Copies of the fridge, stored at once: ingesting as many would be most of this file's running time.
    const { value: fridge } = await store.deviceAt('zigbee2mqtt/fridge');
    const rooms = Array.from({ length: 496 }, (_, n) => `zigbee2mqtt/Room ${n + 1}`).map((topic) => ({
      ...fridge,
      key: keyForTopic(topic),
      topic,
      topics: [topic],
    }));
    await store.commit(rooms.map((room) => store.devices.put(room.key, room)));
    await report('Room 497', { contact: false });
    await page.getByText('500 devices', { exact: true }).waitFor();
    expect(await page.getByRole('main').getByRole('listitem').count()).toBeLessThan(100);

    await page.getByRole('searchbox').fill('room 312');
    await page.getByText('1 of 500 devices').waitFor();
    await page.getByRole('link', { name: 'Room 312' }).click();
    await headline(page, 'Room 312');
    await show(page, '#/');
    await page.getByRole('link', { name: 'Room 497' }).waitFor();
    await page.getByRole('link', { name: 'All 500 devices' }).waitFor();
  });
});
