import { MINUTE } from '../../../core/duration.ts';
import { runTick } from '../../../functions/tick/run.ts';
import { startWebhookStandIn } from '../../stand-ins/channels.ts';
import { ANN, BOB, RULES } from '../../support/site-config.ts';
import { startSite } from '../../support/virtual-cloud.ts';
import { waitFor } from '../../support/wait-for.ts';

const DOOR = 'zigbee2mqtt/door';
const door = { ...RULES.door, notify: 'staff' };

let chat;
afterEach(() => chat.stop());

async function withFallback(parts = {}, signalOptions = {}) {
  chat = await startWebhookStandIn();
  const site = await startSite(
    {
      channels: { chat: { type: 'webhook', url: chat.url } },
      recipients: { staff: [ANN, BOB], backup: ['chat'] },
      fallback: { after: '2m', notify: 'backup' },
      rules: { door },
      ...parts,
    },
    signalOptions,
  );
  return { site, backup: () => chat.messages.map(({ text }) => text.split('\n')[0]) };
}

test('nothing goes to the fallback while messages arrive in time, and nothing stays due', async () => {
  const { site, backup } = await withFallback();
  site.signal.setFault('500');
  await site.publish(DOOR, { contact: false });
  site.signal.setFault(undefined);
  await site.pass(3 * MINUTE);
  await site.publish(DOOR, { contact: true });
  expect([site.texts(ANN), backup()]).toEqual([['door open', 'door closed'], []]);
  expect(await site.store.outbox.find('due', [9e15])).toEqual([]);
});

test('a refused warning goes there at once and only once, and so does its all clear', async () => {
  const { site, backup } = await withFallback();
  site.signal.setFault('untrusted');
  await site.publish(DOOR, { contact: false });
  expect(backup()).toEqual(['door open']);
  await site.pass(6 * MINUTE, 3 * MINUTE);
  await site.publish(DOOR, { contact: true });
  expect(backup()).toEqual(['door open', 'door closed']);
  const [{ id }] = await site.incidents();
  expect((await site.outbox()).filter(({ fallback }) => fallback)).toMatchObject([
    { incident: id, audience: 'backup', status: 'sent' },
    { incident: id, audience: 'backup', status: 'sent' },
  ]);
});

test('a warning that is over before its time still goes there, followed by its all clear', async () => {
  const { site, backup } = await withFallback();
  site.signal.setFault('500', BOB);
  await site.publish(DOOR, { contact: false });
  await site.pass(MINUTE);
  await site.publish(DOOR, { contact: true });
  expect(backup()).toEqual([]);
  await site.pass(MINUTE);
  expect(backup()).toEqual(['door open', 'door closed']);
});

test("an earlier incident's all clear never follows the copy of a newer warning", async () => {
  const { site, backup } = await withFallback();
  site.signal.setFault('500', BOB);
  await site.publish(DOOR, { contact: false });
  await site.publish(DOOR, { contact: true });
  // This warning is copied at once, while the first still has two minutes to reach Bob.
  site.signal.setFault('untrusted', ANN);
  await site.publish(DOOR, { contact: false });
  expect(backup()).toEqual(['door open', 'door closed', 'door open']);
  await site.pass(3 * MINUTE);
  expect(backup()).toHaveLength(3);
});

test('reminders that keep replacing a warning do not put its fallback off', async () => {
  const { site, backup } = await withFallback({ rules: { door: { ...door, repeat: '1m' } } });
  site.signal.setFault('500');
  await site.publish(DOOR, { contact: false });
  await site.pass(2 * MINUTE);
  expect(backup()).toEqual(['door open']);
});

test('someone who was sent the warning itself gets no copy', async () => {
  const { site, backup } = await withFallback({ recipients: { staff: [ANN, 'chat'], backup: ['chat', BOB] } });
  site.signal.setFault('untrusted', ANN);
  await site.publish(DOOR, { contact: false });
  await site.publish(DOOR, { contact: true });
  expect([backup(), site.texts(BOB)]).toEqual([
    ['door open', 'door closed'],
    ['door open', 'door closed'],
  ]);
});

test.each([0, 1])(
  'when one incident takes over from another, all who heard of either get the all clear (%i)',
  async (refused) => {
    const list = { ...door, when: { device: ['door', 'hatch'], is: 'open' } };
    const { site, backup } = await withFallback({ recipients: { staff: [ANN], backup: ['chat'] }, rules: { list } });
    // The hatch is unknown, so closing the door gives no all clear.
    for (const round of [0, 1]) {
      site.signal.setFault(round === refused ? 'untrusted' : undefined, ANN);
      for (const contact of [false, true]) {
        site.now += MINUTE;
        await site.publish(DOOR, { contact });
      }
    }
    site.signal.setFault(undefined, ANN);
    await site.publish('zigbee2mqtt/roof/hatch', { contact: true });
    expect([site.texts(ANN).at(-1), backup()]).toEqual(['door closed', ['door open', 'door closed']]);
  },
);

test('someone on Signal can acknowledge the copy that they got', async () => {
  const { site } = await withFallback({ recipients: { staff: [ANN], backup: [BOB] } });
  site.signal.setFault('untrusted', ANN);
  await site.publish(DOOR, { contact: false });
  site.signal.reply({ from: BOB, text: 'ack' });
  await site.pass(MINUTE);
  expect(site.texts(BOB)).toEqual(['door open', expect.stringMatching(/^Acknowledged: Door/)]);
});

test('it is on time while a send to Signal is still hanging, for which no tick waits', async () => {
  const { site, backup } = await withFallback();
  site.signal.setFault('hang');
  const hanging = site.publish(DOOR, { contact: false });
  await waitFor(() => site.signal.attempts.length > 0);
  site.now += 2 * MINUTE;
  await runTick(site.context);
  expect([backup(), site.signal.attempts.length]).toEqual([['door open'], 1]);
  await site.signal.stop();
  await hanging;
});

test.each(['native', 'json-rpc'])('it tells within 15 minutes of a quiet %s service being unlinked', async (mode) => {
  const { site, backup } = await withFallback({ health: { notify: 'staff' } }, { mode });
  site.signal.setFault('unlinked');
  await site.pass(15 * MINUTE);
  expect(backup()).toEqual([expect.stringMatching(/^Signal is not working.*not linked/)]);
  site.signal.setFault(undefined);
  await site.pass(3 * MINUTE);
  expect(backup()).toEqual([expect.anything(), expect.stringMatching(/^All clear/)]);
});
