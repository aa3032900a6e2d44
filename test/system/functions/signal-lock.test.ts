// Several instances and a Signal service that runs one request at a time. Its seconds are scaled to milliseconds.
import { Store } from '../../../cloud/store.ts';
import { pending } from '../../../core/delivery.ts';
import { MINUTE, SECOND } from '../../../core/duration.ts';
import { commitWithMessages } from '../../../functions/alert/deliver.ts';
import { serveSignal } from '../../../functions/signal/check.ts';
import { ANN, BOB, CARETAKER, RULES } from '../../support/site-config.ts';
import { startSite } from '../../support/virtual-cloud.ts';
import { waitFor } from '../../support/wait-for.ts';

const DOOR = 'zigbee2mqtt/door';
const SIXTEEN = Array.from({ length: 16 }, (_, i) => `+155555502${10 + i}`);
const signal = { number: '+15555550100', timeout: '1s' };
const draft = (site, kind, to, text) => pending({ id: `${text}-0`, lane: text, kind, to, text }, site.now);

const stores = [];
afterEach(() => Promise.all(stores.splice(0).map((store) => store.close())));

/** A context that shares no memory with the site's own. */
function otherInstance(site) {
  stores.push(new Store({ project: site.project, site: 'office', retention: () => site.config.retention }));
  return { ...site.context, store: stores.at(-1) };
}

test('sixteen slow messages arrive once each, one at a time, and the waiting ack is obeyed after them', async () => {
  const site = await startSite({ signal, recipients: { caretaker: SIXTEEN }, rules: { door: RULES.door } });
  site.signal.account.takes = 40;
  const warning = site.publish(DOOR, { contact: false });
  await waitFor(() => site.signal.sent.length > 0);
  site.signal.reply({ from: SIXTEEN[0], text: 'ack' });
  await Promise.all([warning, serveSignal(otherInstance(site), { lanes: [], check: true })]);
  await site.pass(MINUTE);
  expect(site.signal.sent.map(({ text }) => text.split(':')[0])).toEqual([
    ...SIXTEEN.map(() => 'door open'),
    'Acknowledged',
  ]);
  expect(new Set(site.signal.sent.map(({ to }) => to)).size).toBe(16);
  expect(site.signal.account.mostAtOnce).toBe(1);
});

test("another instance's warning goes before the confirmations and the fetch that were waiting", async () => {
  const site = await startSite();
  site.signal.account.takes = 300;
  const answers = ['a', 'b', 'c'].map((text) => draft(site, 'confirmation', ANN, text));
  await site.store.commit(answers.map((one) => site.store.outbox.put(one.id, one)));
  const before = site.signal.requests.length;
  const serving = serveSignal(site.context, { lanes: ['a', 'b', 'c'], check: true });
  await waitFor(() => site.signal.requests.length > before);
  site.now += SECOND;
  await (
    await commitWithMessages(otherInstance(site), [], [draft(site, 'alert', BOB, 'leak')])
  )();
  site.now += SECOND;
  await serving;
  expect(site.signal.sent.findIndex(({ text }) => text === 'leak')).toBeLessThan(3);
  expect(site.signal.requests.slice(before)).toEqual([...Array(4).fill('POST /v2/send'), 'GET /v1/receive']);
  expect(site.signal.account.mostAtOnce).toBe(1);
});

test('a warning behind an all clear of its own rule does not wait for the other all clears', async () => {
  const site = await startSite();
  const others = ['a', 'b', 'c'].map((text) => draft(site, 'resolved', ANN, text));
  site.now += SECOND;
  const [dry, wet] = [draft(site, 'resolved', BOB, 'dry'), draft(site, 'alert', BOB, 'wet')];
  const messages = [...others, dry, { ...wet, lane: dry.lane, rank: dry.rank + 1 }];
  await site.store.commit(messages.map((one) => site.store.outbox.put(one.id, one)));
  await serveSignal(site.context, { lanes: ['a', 'b', 'c', 'dry'] });
  expect(site.signal.sent.map(({ text }) => text).slice(0, 2)).toEqual(['dry', 'wet']);
});

test('a send and a fetch that outlast signal.timeout are not abandoned', async () => {
  const site = await startSite({ signal, rules: { door: RULES.door } });
  site.signal.account.takes = 1200;
  await site.publish(DOOR, { contact: false });
  site.signal.reply({ from: CARETAKER, text: 'ack' });
  const polling = site.pass(MINUTE);
  await waitFor(() => site.signal.requests.at(-1) === 'GET /v1/receive');
  site.signal.account.takes = 0;
  await polling;
  expect(site.texts()).toEqual(['door open', expect.stringMatching(/^Acknowledged/)]);
});

test('the turn and the message of a process that died are taken over once they have run out', async () => {
  const site = await startSite({ rules: { door: RULES.door } });
  await commitWithMessages(otherInstance(site), [], [draft(site, 'alert', ANN, 'leak')]);
  await site.publish(DOOR, { contact: false });
  await site.pass(10 * SECOND);
  expect(site.signal.sent).toEqual([]);
  await site.pass(10 * SECOND);
  expect([site.texts(ANN), site.texts()]).toEqual([['leak'], ['door open']]);
  expect((await site.outbox()).find(({ to }) => to === ANN)).toMatchObject({ status: 'sent', uncertain: true });
  expect(await site.store.signalLock.get()).toBeUndefined();
});

test('a daemon gets four requests at a time', async () => {
  const parts = { recipients: { caretaker: SIXTEEN }, rules: { door: RULES.door } };
  const site = await startSite(parts, { mode: 'json-rpc-native' });
  site.signal.account.takes = 200;
  await site.publish(DOOR, { contact: false });
  expect([site.signal.sent.length, site.signal.account.mostAtOnce]).toEqual([16, 4]);
});

test('a retry goes first, though over 500 stuck messages have been due for longer', async () => {
  const site = await startSite();
  const stuck = Array.from({ length: 510 }, (_, i) => ({
    ...draft(site, 'alert', ANN, `stuck${i}`),
    attempts: 5,
    strikes: 5,
  }));
  const retry = { ...draft(site, 'alert', BOB, 'leak'), attempts: 1, dueAt: site.now + SECOND };
  await site.store.commit(stuck.slice(0, 255).map((one) => site.store.outbox.put(one.id, one)));
  await site.store.commit([...stuck.slice(255), retry].map((one) => site.store.outbox.put(one.id, one)));
  // The first send uses up the round, and what it hands on is dropped.
  site.signal.sent.push = function (message) {
    site.now += 3 * MINUTE;
    site.bus.publish = async () => undefined;
    return Array.prototype.push.call(this, message);
  };
  await site.pass(MINUTE);
  expect(site.signal.sent.map(({ text }) => text)).toEqual(['leak']);
});
