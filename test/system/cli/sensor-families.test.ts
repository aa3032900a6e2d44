// What sensors of each family really send, replayed by `hatchwatch backtest` with and without a mapping.
import { MINUTE } from '../../../core/duration.ts';
import { hatchwatch, scratchFiles } from '../../support/cli.ts';
import { siteYaml } from '../../support/site-config.ts';

const write = scratchFiles();
const START = Date.UTC(2026, 0, 5, 9);
const zb = (address, report) => ({ ZbReceived: { [address]: { Device: address, ...report } } });
const uplink = (decoded) => ({ uplink_message: { f_cnt: 7, decoded_payload: decoded } });
const radio = (channel, degrees) => ({ model: 'Nexus-TH', channel, temperature_C: degrees });

/** Each gives the device and condition without a mapping and with one, the messages by minute, and what is sent. */
const CASES = {
  shelly: {
    plain: [{ topic: 'dw/state' }, { is: 'open' }],
    mapped: [{ fields: { contact: { topic: 'dw/state' }, battery: { topic: 'dw/battery' } } }, { is: 'open' }],
    heard: [
      [1, 'dw/state', 'open'],
      [2, 'dw/battery', '80'],
      [30, 'dw/state', 'close'],
    ],
    sent: ['11 wrong', '30 right'],
  },
  gateway: {
    plain: [{ topic: 'zb' }, { field: 'ZbReceived.0xAA01.Contact', is: 1 }],
    mapped: [
      { topic: 'zb', fields: { contact: { path: 'ZbReceived.0xAA01.Contact', values: { 1: false, 0: true } } } },
      { is: 'open' },
    ],
    heard: [
      [1, 'zb', zb('0xAA01', { Contact: 1 })],
      [2, 'zb', zb('0xBB02', { Contact: 0 })],
    ],
    sent: ['11 wrong'],
  },
  lorawan: {
    plain: [{ topic: 'up' }, { field: 'uplink_message.decoded_payload.t', above: 7 }],
    mapped: [
      { topic: 'up', fields: { temperature: { path: 'uplink_message.decoded_payload.t' } } },
      { field: 'temperature', above: 7 },
    ],
    heard: [
      [1, 'up', uplink({ t: 11 })],
      [2, 'up', uplink()],
      [30, 'up', uplink({ t: 3 })],
    ],
    sent: ['11 wrong', '30 right'],
  },
  array: {
    plain: [{ topic: 'duo' }, { field: 'ENERGY.Power.1', above: 1000 }],
    mapped: [
      { topic: 'duo', fields: { power: { path: 'ENERGY.Power[1]' } } },
      { field: 'power', above: 1000 },
    ],
    heard: [
      [1, 'duo', { ENERGY: { Power: [1500, 9] } }],
      [5, 'duo', { ENERGY: { Power: [9, 1500] } }],
    ],
    sent: ['15 wrong'],
  },
  radio: {
    mapped: [
      { topic: 'rtl', match: { channel: 1 }, fields: { temperature: { path: 'temperature_C' } } },
      { field: 'temperature', below: 0 },
    ],
    heard: [
      [1, 'rtl', radio(1, -3)],
      [5, 'rtl', radio(2, 21)],
      [20, 'rtl', radio(1, -3)],
      [25, 'rtl', radio(2, 21)],
    ],
    sent: ['11 wrong'],
  },
  unit: {
    plain: [{ topic: 'rack' }, { field: 'value', above: 25 }],
    mapped: [
      { topic: 'rack', fields: { temperature: { unit: '°C' } } },
      { field: 'temperature', above: 25 },
    ],
    heard: [
      [1, 'rack', '28.4 ℃'],
      [20, 'rack', '.5'],
      [21, 'rack', '28,4'],
    ],
    sent: ['11 wrong', '20 right', '31 wrong'],
  },
  failing: {
    plain: [{ topic: 'pipe' }, { field: 'DS18B20.Temperature', below: 3 }],
    mapped: [
      { topic: 'pipe', fields: { temperature: { path: 'DS18B20.Temperature' } } },
      { field: 'temperature', below: 3 },
    ],
    heard: [9, -127, '-127.00', 'nan'].map((Temperature, i) => [1 + 12 * i, 'pipe', { DS18B20: { Temperature } }]),
    sent: [],
  },
  will: {
    plain: [{ topic: 'stat/pump/POWER' }, { field: 'value', is: 'on' }],
    mapped: [
      { topic: 'stat/pump/POWER', fields: { state: {} }, availability: { topic: 'tele/pump/LWT' } },
      { field: 'state', is: true },
    ],
    heard: [
      [1, 'stat/pump/POWER', 'ON'],
      [5, 'tele/pump/LWT', 'Offline'],
      [30, 'tele/pump/LWT', 'Online'],
    ],
    sent: ['30 wrong'],
  },
};

async function backtest(name, parts, rows) {
  const lines = rows
    .toSorted((a, b) => a.minute - b.minute)
    .map(({ minute, ...row }) => JSON.stringify({ received: new Date(START + minute * MINUTE), ...row }));
  const [config, history] = [write(`${name}.yaml`, siteYaml(parts)), write(`${name}.jsonl`, lines.join('\n'))];
  const to = new Date(START + 55 * MINUTE).toISOString();
  const { stdout, stderr } = await hatchwatch(['backtest', history, '--config', config, '--to', to, '--json']);
  expect(stderr).toBe('');
  const { sent } = JSON.parse(stdout);
  return (id) =>
    sent.filter(({ rule }) => rule === id).map(({ at, text }) => `${(Date.parse(at) - START) / MINUTE} ${text}`);
}

const ruleFor = (device, condition) => ({
  when: { device, ...condition },
  for: '10m',
  notify: 'staff',
  message: 'wrong',
  resolved: 'right',
});

describe.each(['plain', 'mapped'])('listed as %s', (form) => {
  const cases = Object.entries(CASES).filter(([, each]) => each[form]);
  let sentBy;

  beforeAll(async () => {
    const devices = Object.fromEntries(cases.map(([id, each]) => [id, each[form][0]]));
    const rules = Object.fromEntries(cases.map(([id, each]) => [id, ruleFor(id, each[form][1])]));
    const rows = cases.flatMap(([, { heard }]) =>
      heard.map(([minute, topic, message]) => ({ minute, topic, message })),
    );
    sentBy = await backtest(form, { devices, rules }, rows);
  });

  test.each(cases)('the %s case warns when it should, and only then', (id, { sent }) => {
    expect(sentBy(id)).toEqual(sent);
  });
});

test('a history file may name a mapped device, and a message exported for two devices counts once', async () => {
  const button = (path) => ({ topic: 'panel', fields: { action: { path } } });
  const devices = { hatch: CASES.shelly.mapped[0], left: button('L'), right: button('R') };
  const rules = {
    hatch: ruleFor('hatch', { is: 'open' }),
    press: { on: { device: 'left' }, notify: 'staff', message: 'press' },
  };
  const sentBy = await backtest('named', { devices, rules }, [
    { minute: 1, device: 'hatch', state: { contact: false } },
    { minute: 5, device: 'hatch', online: false },
    { minute: 30, device: 'hatch', online: true },
    ...['left', 'right'].map((device) => ({ minute: 2, device, topic: 'panel', message: '{"L":"single","R":"hold"}' })),
  ]);
  expect([sentBy('hatch'), sentBy('press')]).toEqual([['30 wrong'], ['2 press']]);
});
