// A channel that fails for hours in a way that leaves open whether the message arrived.
import { HOUR, MINUTE } from '../../../core/duration.ts';
import { startWebhookStandIn } from '../../stand-ins/channels.ts';
import { RULES } from '../../support/site-config.ts';
import { startSite } from '../../support/virtual-cloud.ts';

const DOOR = 'zigbee2mqtt/door';
const ERROR = { status: 500, body: 'internal_error' };
const STEP = 15 * MINUTE;

let chat;
afterEach(() => chat.stop());

/** Opens the door, and lets three hours pass, in which its warning uses up its eight uncertain attempts. */
async function failing(fault, door = RULES.door) {
  chat = await startWebhookStandIn();
  const channels = { chat: { type: 'webhook', url: chat.url } };
  const site = await startSite({ channels, recipients: { caretaker: ['chat'] }, rules: { door } });
  chat.setFault(fault);
  await site.publish(DOOR, { contact: false });
  await site.pass(3 * HOUR, STEP);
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

test('a channel that delivers without answering gets few copies in a day', async () => {
  const site = await failing('cut');
  await site.pass(21 * HOUR, HOUR);
  expect(received().length).toBeGreaterThan(10);
  expect(received().length).toBeLessThanOrEqual(16);
});

test.each([
  ['with', RULES.door],
  ['without', { ...RULES.door, resolved: undefined }],
])('the next warning of a rule %s an all clear does not wait for the old one', async (_, door) => {
  const site = await failing(ERROR, door);
  chat.setFault(undefined);
  await site.publish(DOOR, { contact: true });
  await site.publish(DOOR, { contact: false });
  expect(received()).toEqual([...(door.resolved ? ['door closed'] : []), 'door open']);
});

test('a warning whose incident has ended without a word is not sent as if it were open', async () => {
  const site = await failing(ERROR, { ...RULES.door, resolved: undefined });
  await site.publish(DOOR, { contact: true });
  chat.setFault(undefined);
  await site.pass(2 * HOUR, STEP);
  expect(received()).not.toContain('door open');
  expect((await site.outbox()).filter(({ status }) => status === 'pending')).toEqual([]);
});
