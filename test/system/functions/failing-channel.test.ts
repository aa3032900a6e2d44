// A channel that fails for hours in a way that leaves open whether the message arrived.
import { HOUR, MINUTE } from '../../../core/duration.ts';
import { handleEvent } from '../../../functions/alert/handle.ts';
import { startWebhookStandIn } from '../../stand-ins/channels.ts';
import { RULES } from '../../support/site-config.ts';
import { startSite } from '../../support/virtual-cloud.ts';

const DOOR = 'zigbee2mqtt/door';
const ERROR = { status: 500, body: 'internal_error' };
const STEP = 30 * MINUTE;

let chat;
afterEach(() => chat.stop());

/** Opens the door, and lets six hours pass, in which its warning uses up its eight uncertain attempts. */
async function failing(fault, rules = {}) {
  chat = await startWebhookStandIn();
  const channels = { chat: { type: 'webhook', url: chat.url } };
  const site = await startSite({
    channels,
    recipients: { caretaker: ['chat'] },
    rules: { door: RULES.door, ...rules },
  });
  chat.setFault(fault);
  await site.publish(DOOR, { contact: false });
  await site.pass(6 * HOUR, STEP);
  expect((await site.outbox())[0].doubts).toBeGreaterThan(8);
  return site;
}

const received = () => chat.messages.map(({ text }) => text.split('\n')[0]);

test('a warning whose incident is still open arrives once the channel works, and is a fault until then', async () => {
  const site = await failing(ERROR);
  const failures = async () => Object.values((await site.store.delivery.get()).value);
  expect(await failures()).toMatchObject([{ final: true }]);
  chat.setFault(undefined);
  await site.pass(2 * HOUR, STEP);
  expect([received(), await failures()]).toEqual([['door open'], []]);
});

test('it follows at the next tick when another message gets through', async () => {
  const press = { on: { device: 'button' }, notify: 'caretaker', message: 'pressed' };
  const site = await failing(ERROR, { press });
  chat.setFault(undefined);
  await site.publish('zigbee2mqtt/button', { action: 'single' });
  await site.pass(MINUTE);
  expect(received()).toEqual(['pressed', 'door open']);
});

test("it does not hold back another rule's late report", async () => {
  const hatch = { ...RULES.door, when: { device: 'hatch', is: 'open' }, message: 'hatch open' };
  const site = await failing(ERROR, { hatch });
  chat.setFault(undefined);
  await site.ingest(site.fromBridge('zigbee2mqtt/roof/hatch', { contact: false }, { age: 50 * MINUTE }));
  await site.ingest(site.fromBridge('zigbee2mqtt/roof/hatch', { contact: true }, { age: 30 * MINUTE }));
  await site.settle();
  await site.pass(3 * MINUTE);
  expect(received()).toEqual([expect.stringMatching(/hatch/i), 'door open']);
});

test('a channel that delivers without answering gets a copy every two hours, until someone answers', async () => {
  const site = await failing('cut');
  const [{ id: incident }] = (await site.incidents()).filter(({ rule }) => rule === 'door');
  const copiesAfter = async (event) => {
    const before = received().length;
    if (event) await handleEvent(site.context, { id: event.type, at: site.now, by: 'ann', incident, ...event });
    await site.pass(4 * HOUR, HOUR);
    return received().length - before;
  };
  const mute = { type: 'mute', name: 'Door', duration: 4.5 * HOUR };
  expect(await copiesAfter()).toBe(2);
  expect(await copiesAfter({ ...mute, kind: 'rule', target: 'door' })).toBe(0);
  expect(await copiesAfter({ ...mute, kind: 'device', target: 'door' })).toBe(0);
  expect(await copiesAfter({ type: 'snooze', duration: 9 * HOUR })).toBe(0);
  expect(await copiesAfter({ type: 'ack' })).toBe(0);
  expect((await site.outbox()).filter(({ status }) => status === 'pending')).toEqual([]);
});

test.each([
  ['with', RULES.door],
  ['without', { ...RULES.door, resolved: undefined }],
])('the next warning of a rule %s an all clear does not wait for the old one', async (_, door) => {
  const site = await failing(ERROR, { door });
  chat.setFault(undefined);
  await site.publish(DOOR, { contact: true });
  await site.publish(DOOR, { contact: false });
  expect(received()).toEqual([...(door.resolved ? ['door closed'] : []), 'door open']);
});

test('a warning whose incident has ended without a word is not sent as if it were open', async () => {
  const site = await failing(ERROR, { door: { ...RULES.door, resolved: undefined } });
  await site.publish(DOOR, { contact: true });
  chat.setFault(undefined);
  await site.pass(2 * HOUR, STEP);
  expect(received()).not.toContain('door open');
  expect((await site.outbox()).filter(({ status }) => status === 'pending')).toEqual([]);
});
