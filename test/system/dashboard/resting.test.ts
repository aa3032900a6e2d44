// The built dashboard in Chromium, set to rest after two seconds and to poll every second.
import { resolve } from 'node:path';
import { describeWithChromium } from '../../support/tools.ts';
import { waitFor } from '../../support/wait-for.ts';
import { CONFIG, configOf, FRIDGE, HATCH, incident, TestSite } from '../gateway/support/site.ts';
import { headline, launch, press, show, violations, visit } from './browser.ts';

describeWithChromium('a dashboard that nobody touches', () => {
  const site = new TestSite();
  let browser, page, mishaps, sockets;
  const resting = () => page.getByText(/^Checked \d+ s ago$/).waitFor();

  beforeAll(async () => {
    site.config = configOf(`${CONFIG}dashboard: { rest_after: 2s }`);
    await site.report(HATCH, [{ contact: true }]);
    await site.report(FRIDGE, [{ temperature: 4.2 }]);
    const { port } = await site.gateway({ publicDir: resolve('dist/gateway/public'), tickEvery: 3000 });
    browser = await launch();
    ({ page, mishaps, sockets } = await visit(browser, `http://127.0.0.1:${port}`, (tab) => tab.clock.install()));
  });
  afterEach(() => expect(mishaps).toEqual([]));
  afterAll(() => Promise.all([browser?.close(), site.close()]));

  test('gives up its socket, says how fresh it is, and still shows a new incident', async () => {
    await resting();
    await waitFor(() => sockets.size === 0);
    await site.put('incidents', incident('wet', { summary: 'The hatch is open in the rain' }));
    await headline(page, 'The hatch is open in the rain.');
    expect(await violations(page)).toEqual([]);
    expect(sockets.size).toBe(0);
  });

  test('keeps the other screens current too', async () => {
    await show(page, '#/devices/fridge');
    await page.getByText('4.2 °C').first().waitFor();
    await site.report(FRIDGE, [{ temperature: 3 }, { temperature: 5.5 }]);
    await page.getByText('Lowest 3 °C · Highest 5.5 °C').waitFor();
    await show(page, '#/doors');
    await site.report(HATCH, [{ contact: false }]);
    await page.getByText(/^Open once/).waitFor();
    await show(page, '#/');
    expect(sockets.size).toBe(0);
  });

  test('turns grey once it has had no answer for 30 seconds, and recovers by itself', async () => {
    await page.route('**/poll', (route) => route.abort());
    await page.waitForEvent('requestfailed');
    await page.clock.fastForward(15_000);
    await resting();
    await page.clock.fastForward(16_000);
    await headline(page, /out of date/);
    await page.unroute('**/poll');
    await page.clock.fastForward(15_000);
    await headline(page, 'The hatch is open in the rain.');
  });

  test('goes live at a touch, and takes the action that the touch asked for', async () => {
    await press(page, 'Acknowledge');
    await page.getByText('Live', { exact: true }).waitFor();
    await waitFor(() => site.events.length > 0);
    expect(site.events).toMatchObject([{ type: 'ack', incident: 'wet' }]);
    await resting();
  });

  test('mutes a rule, shows the mute on the first screen, and ends it there', async () => {
    await show(page, '#/rules');
    await press(page, 'Mute');
    await press(page, '4 hours');
    const event = await waitFor(() => site.events.find(({ type }) => type === 'mute'));
    expect(event).toMatchObject({ kind: 'rule', target: 'hatch-open', duration: 4 * 3_600_000 });
    const mute = { ...event, id: event.target, by: 'ada@example.org', until: event.at + event.duration };
    await site.store.commit([site.store.mutes.save([mute])]);
    await show(page, '#/');
    await page.getByText(/^Until .*\d\d:\d\d · Set by ada@example\.org$/).waitFor();
    await press(page, 'Unmute');
    await waitFor(() => site.events.some(({ duration }) => duration === 0));
  });
});
