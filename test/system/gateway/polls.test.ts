// Polls on a virtual clock, which moves only when a test lets an interval pass.
import { MINUTE } from '../../../core/duration.ts';
import { POLL_LIMITS } from '../../../streaming-gateway/limits.ts';
import { POLL_EVERY } from '../../../streaming-gateway/polling/polls.ts';
import { command, follow } from './support/clients.ts';
import { CONFIG, configOf, FRIDGE, HATCH, incident, numbered, range, TestSite } from './support/site.ts';

const FIRST_SCREEN = ['HEALTH', 'INCIDENTS', 'FORECAST', 'DEVICES', 'DEVICE_STATUS', 'MESSAGES', 'DEVICE_COMMANDS'];
let now, site, gateway;

beforeEach(async () => {
  now = Math.floor(Date.now() / MINUTE) * MINUTE;
  site = new TestSite(() => now);
  await site.report(HATCH, [{ contact: true }]);
  await site.report(FRIDGE, [{ temperature: 4 }]);
  gateway = await site.gateway();
  now += 2 * MINUTE;
});
afterEach(() => site.close());

const post = ({ port }, body) => fetch(`http://127.0.0.1:${port}/poll`, { method: 'POST', body });

/** Gives a function that polls as a page does, and gives the bodies that came, by their type. */
function page(requests = FIRST_SCREEN.map((name) => command(`GET_${name}`))) {
  return async (wait = POLL_EVERY, to = gateway) => {
    now += wait;
    const { results } = await (await post(to, JSON.stringify({ requests }))).json();
    requests = requests.map((request, i) => ({ ...request, known: results[i].known }));
    return Object.fromEntries(results.flatMap(({ messages }) => messages).map(({ type, body }) => [type, body]));
  };
}

test('the first poll gets everything, and later ones only what changed, from any instance', async () => {
  const poll = page();
  expect(Object.keys(await poll())).toHaveLength(FIRST_SCREEN.length);
  expect(await poll()).toEqual({});
  await site.report(FRIDGE, [{ temperature: 5 }]);
  expect(await poll()).toEqual({
    DEVICE_STATUS_MESSAGE: { devices: [expect.objectContaining({ deviceId: 'fridge', fields: { temperature: 5 } })] },
  });
  expect(await poll(POLL_EVERY, await site.gateway())).toEqual({});
});

test('an incident shows at the next poll with its message, and so does its end', async () => {
  const poll = page();
  await poll();
  const opened = incident('wet', { openedAt: now - 60 * MINUTE });
  await site.put('incidents', opened);
  await site.put('outbox', { id: 'm', to: '+15555550101', text: 'Close it', createdAt: now });
  const news = await poll();
  expect(news.INCIDENT_LIST_MESSAGE).toMatchObject({ open: [{ id: 'wet' }], recent: [] });
  expect(news.MESSAGE_LIST_MESSAGE.messages).toMatchObject([{ text: 'Close it' }]);
  expect(JSON.stringify(news)).not.toContain('5555550101');
  await site.put('incidents', { ...opened, closedAt: now });
  expect((await poll()).INCIDENT_LIST_MESSAGE).toMatchObject({ open: [], recent: [{ id: 'wet' }] });
});

test('a poll that comes early is as fresh as it says', async () => {
  const poll = page();
  await poll();
  await site.put('incidents', incident('wet'));
  expect(JSON.stringify(await poll(POLL_EVERY / 3))).toContain('"wet"');
});

test('an incident that could be read only well after Firestore dated it is not missed', async () => {
  const poll = page();
  await poll();
  now -= 2 * POLL_EVERY;
  await site.put('incidents', incident('slow'));
  expect((await poll(3 * POLL_EVERY)).INCIDENT_LIST_MESSAGE.open).toHaveLength(1);
});

test("a write is found by Firestore's own clock too", async () => {
  const real = new TestSite();
  try {
    const [poll, instance] = [page(), await real.gateway({ now: () => now })];
    await poll(0, instance);
    await real.put('incidents', incident('wet'));
    await real.report(HATCH, [{ contact: false }]);
    expect(await poll(POLL_EVERY, instance)).toMatchObject({
      INCIDENT_LIST_MESSAGE: { open: [{ id: 'wet' }] },
      DEVICE_STATUS_MESSAGE: { devices: [{ fields: { contact: false } }] },
    });
  } finally {
    await real.close();
  }
});

test('faults show within a minute, a changed config at once, and a deleted device within ten minutes', async () => {
  const stray = await site.report('zigbee2mqtt/stray', [{ contact: false }]);
  const poll = page();
  await poll();
  await site.store.commit([site.store.tick.save({ at: now, every: MINUTE, faults: [{ kind: 'hub', text: 'Down' }] })]);
  expect((await poll(MINUTE)).HEALTH_MESSAGE.faults).toMatchObject([{ text: 'Down' }]);
  site.config = configOf(CONFIG.replace('Rooftop', 'Cellar'));
  expect((await poll()).DEVICE_LIST_MESSAGE.devices[0].name).toBe('Cellar hatch');
  await site.store.commit([site.store.devices.remove(await site.store.devices.get(stray.key))]);
  expect((await poll(9 * MINUTE)).DEVICE_LIST_MESSAGE.devices).toHaveLength(3);
});

test('quiet minutes cost about three reads a poll, however many pages poll and however much is open', async () => {
  await site.put('incidents', ...range(0, 10).map((i) => incident(`open-${i}`)));
  now += 2 * MINUTE;
  const pages = [page(), page(), page()];
  await pages[0]();
  const before = gateway.meter.reads;
  for (let i = 0; i < 12; i++) for (const poll of pages) await poll(poll === pages[0] ? POLL_EVERY : 0);
  expect(gateway.meter.reads - before).toBe(12 * 2 + 4 + 2 * 3);
});

test('pages are sent back to the same moment, which is never more than 25 seconds after the last look', async () => {
  const ask = async (wait) => {
    now += wait;
    return (await post(gateway, '{"requests":[]}')).json();
  };
  expect(await ask(3000)).toMatchObject({ age: 0, nextIn: 17_000 });
  expect(await ask(4000)).toMatchObject({ age: 4000, nextIn: 13_000 });
  expect(await ask(8001)).toMatchObject({ age: 0, nextIn: 24_999 });
});

test('readings go on from their cursor, a part at a time', async () => {
  const total = POLL_LIMITS.messages + 20;
  for (const from of [0, total / 2]) await site.report('zigbee2mqtt/heater', numbered(from, from + total / 2));
  const seen = [];
  let cursor;
  const next = async () => {
    const { results } = await (
      await post(gateway, JSON.stringify({ requests: [follow('heater', { cursor })] }))
    ).json();
    for (const { body } of results[0].messages) [cursor, seen[seen.length]] = [body.cursor, body.state.state.i];
    return results[0].more;
  };
  expect([await next(), await next(), await next()]).toEqual([true, undefined, undefined]);
  await site.report('zigbee2mqtt/heater', numbered(total, total + 3));
  now += POLL_EVERY;
  await next();
  expect(seen).toEqual(range(0, total + 3));
});

test('a wrong request is refused on its own, and a wrong poll as a whole', async () => {
  const requests = [{ type: 'device.set' }, follow('ghost'), command('GET_INCIDENT_HISTORY', { before: 0 })];
  expect((await (await post(gateway, JSON.stringify({ requests }))).json()).results).toMatchObject([
    { error: 'There is no stream request "device.set".' },
    { error: 'There is no device "ghost".' },
    { done: true, messages: [{ type: 'INCIDENT_HISTORY_MESSAGE' }] },
  ]);
  const statuses = ['{', '{"requests":3}', ' '.repeat(POLL_LIMITS.bodyBytes + 1)].map((body) => post(gateway, body));
  expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([400, 400, 413]);
});

test('while Firestore fails a poll fails too, and afterwards nothing has been missed', async () => {
  const store = site.newStore();
  const instance = await site.gateway({ store });
  const poll = page();
  await poll(0, instance);
  const failing = jest.spyOn(store.incidents, 'writtenSince').mockRejectedValue(new Error('UNAVAILABLE'));
  await site.put('incidents', incident('wet'));
  now += 5 * MINUTE;
  expect((await post(instance, '{"requests":[]}')).status).toBe(503);
  failing.mockRestore();
  expect((await poll(POLL_EVERY, instance)).INCIDENT_LIST_MESSAGE.open).toHaveLength(1);
});
