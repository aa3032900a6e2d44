import { DAY, HOUR } from '../../../core/duration.ts';
import { SimulatedSite } from '../../../core/simulation/site.ts';
import { every, offline, says, scenario } from '../../support/scenario.ts';
import { siteConfig } from '../../support/site-config.ts';

const devices = { probe: { topic: 'zigbee2mqtt/probe', silent_for: 'never' } };
const warm = {
  when: { device: 'probe', field: 'temperature', above: 7 },
  notify: 'staff',
  message: 'warm',
  resolved: 'cold',
};
const play = (parts, steps, until = '4h') =>
  scenario({ devices, health: { notify: 'caretaker' }, ...parts }, steps, { health: true, until });
const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe('a blind rule', () => {
  const good = says('0m', 'probe', { temperature: 4 });

  test.each([
    [{ temperature: null }, 'sends null as "temperature"'],
    [{ temperature: -100 }, 'sends -100 as "temperature"'],
    [{ temperature: 'broken' }, 'sends broken as "temperature", which the rule can never match'],
    [{ linkquality: 80 }, 'keeps reporting without "temperature"'],
  ])('is told of an hour after %j began, and so is its end', (state, what) => {
    const steps = [good, ...every(10, 10, 120, 'probe', state), says('3h', 'probe', { temperature: 4 })];
    expect(play({ rules: { warm } }, steps)).toEqual(
      matching(`^1h10m caretaker: The rule "warm" is blind: Probe ${what}`, '^3h caretaker: All clear'),
    );
  });

  test('names the field that was probably meant', () => {
    const rules = { warm: { ...warm, when: { ...warm.when, field: 'temprature' } } };
    expect(play({ rules }, every(10, 0, 120, 'probe', { temperature: 9, battery: 90 }))).toEqual(
      matching(/^1h caretaker: .*without "temprature" \(it has temperature, battery\)\. Write "temperature"/),
    );
  });

  test('no longer goes by the old value', () => {
    const rules = { warm: { ...warm, for: '2h' } };
    const lines = play({ rules }, [
      says('0m', 'probe', { temperature: 9 }),
      ...every(10, 10, 200, 'probe', { temperature: null }),
    ]);
    expect(lines).toEqual(matching(/blind/));
  });

  test('gives no all clear on a word that is neither yes nor no', () => {
    const rules = { leak: { ...warm, when: { device: 'probe', field: 'water_leak', is: true } } };
    const steps = [says('0m', 'probe', { water_leak: true }), says('5m', 'probe', { water_leak: 'fault' })];
    expect(play({ rules }, steps)).toEqual(matching(/^0m staff: warm/, /^1h5m caretaker: .*blind/));
  });

  test('each field is told of, after `blind_for`', () => {
    const rules = { warm, damp: { ...warm, when: { device: 'probe', field: 'humidity', above: 70 } } };
    const steps = [
      says('0m', 'probe', { temperature: null, humidity: 50 }),
      says('1h', 'probe', { temperature: null, humidity: null }),
    ];
    expect(play({ rules, health: { notify: 'caretaker', blind_for: '10m' } }, steps)).toEqual(
      matching(/^10m .*"warm" is blind/, /^1h10m .*"damp" is blind/),
    );
  });

  test.each([
    [
      'one bad value among good ones',
      warm,
      [good, says('10m', 'probe', { temperature: null }), says('20m', 'probe', { temperature: 4 })],
    ],
    ['one message without the field', warm, [good, says('1m', 'probe', { battery: 90 })]],
    [
      'a state that is sent only when it changes',
      { ...warm, when: { device: 'probe', is: 'open' } },
      [says('0m', 'probe', { contact: true }), ...every(30, 30, 200, 'probe', { battery: 90 })],
    ],
    [
      'a button that nobody presses',
      { on: { device: 'probe', field: 'action', is: 'single' }, notify: 'staff', message: 'pressed' },
      every(30, 0, 200, 'probe', { battery: 90, action: null, action_rate: 1 }),
    ],
  ])('is not %s', (_, rule, steps) => expect(play({ rules: { rule } }, steps)).toEqual([]));
});

describe('silence', () => {
  const parts = {
    devices: { probe: { topic: 'zigbee2mqtt/probe' }, plug: { topic: 'tele/plug/SENSOR', silent_for: '25h' } },
  };
  const heard = [says('0m', 'probe', { temperature: 4 }), says('0m', 'plug', { power: 1 })];
  const outage = (part, from, to) => [
    { at: from, [part]: 'offline' },
    { at: to, [part]: 'online' },
  ];

  test('is reported on time though Zigbee2MQTT restarts each night', () => {
    const restarts = ['17h', '41h'].flatMap((at) => outage('hub', at, `${at}5s`));
    expect(play(parts, [...heard, ...restarts], '3d').sort()).toEqual(
      matching(/^25h1m .*Plug has been silent/, /^25h1m .*Probe has been silent/),
    );
  });

  test("Zigbee2MQTT's outage does not count for its own devices, and does for the others", () => {
    expect(play(parts, [...heard, ...outage('hub', '20h', '30h')], '2d')).toEqual(
      matching(
        /^20h2m .*Zigbee2MQTT has been offline/,
        /^25h1m .*Plug/,
        /^30h .*All clear: Zigbee2MQTT/,
        /^35h1m .*Probe/,
      ),
    );
  });

  test("the bridge's outage counts for none", () => {
    expect(play(parts, [...heard, ...outage('bridge', '20h', '30h')], '2d')).toEqual(
      matching(/^20h5m .*bridge has been offline/, /^30h .*All clear: the bridge/, /^35h1m /, /^35h1m /),
    );
  });

  test('a plain device is watched if a rule compares its number, and a letterbox is not', () => {
    const plain = { probe: { topic: 'diy/probe' }, letterbox: { topic: 'letterBox/opened' } };
    const steps = [says('0m', 'probe', { temperature: 4 }), says('0m', 'letterbox', 'opened')];
    expect(play({ devices: plain, rules: { warm } }, steps, '30d')).toEqual(matching(/^25h1m .*Probe has been silent/));
  });

  describe('a plain device that has never reported', () => {
    const sink = { sink: { topic: 'diy/sink' } };
    const leak = { when: { device: 'sink', field: 'wet', is: true }, notify: 'staff', message: 'wet' };
    const leaks = { ...leak, each: ['sink'], when: { ...leak.when, device: 'each' } };

    test.each([leak, leaks])(
      'is told of if a rule needs its state, and may stay quiet after its first report',
      (rule) => {
        expect(play({ devices: sink, rules: { rule } }, [says('2d', 'sink', { wet: false })], '30d')).toEqual(
          matching(/^25h1m caretaker: Sink has been silent/, /^48h caretaker: All clear: Sink is reporting/),
        );
      },
    );

    test('is told of if it maps the field of an `each` rule', () => {
      const mapped = { sink: { fields: { wet: { topic: 'diy/sink/flood' } } } };
      const rules = { rule: { ...leaks, each: { has: 'wet' } } };
      expect(play({ devices: mapped, rules }, [], '30d')).toEqual(matching(/^25h1m caretaker: Sink has been silent/));
    });

    test('is told of if its one report lacked the state', () => {
      expect(play({ devices: sink, rules: { leak } }, [says('1h', 'sink', { battery: 90 })], '30d')).toEqual(
        matching(/^26h1m caretaker: Sink has been silent/),
      );
    });

    describe('on a new topic', () => {
      const moved = { at: '10d', edit: { devices: { sink: { topic: 'diy/basin', silent_for: '25h' } } } };

      test('gets its whole limit from the edit', () => {
        expect(play({ devices: sink, rules: { leak } }, [says('0m', 'sink', { wet: false }), moved], '30d')).toEqual(
          matching(/^265h1m caretaker: Sink has been silent/),
        );
      });

      test('gets no all clear for an earlier silence until it is heard', () => {
        const steps = [
          says('0m', 'sink', { wet: false }),
          moved,
          { at: '10d2h', topic: 'diy/basin', state: { wet: false } },
        ];
        expect(
          play({ devices: { sink: { topic: 'diy/sink', silent_for: '25h' } }, rules: { leak } }, steps, '11d'),
        ).toEqual(matching(/^25h1m caretaker: Sink has been silent/, /^242h caretaker: All clear/));
      });
    });

    test('is not told of if a rule only waits for its events', () => {
      const bell = { on: { device: 'sink' }, notify: 'staff', message: 'ring' };
      expect(play({ devices: sink, rules: { bell } }, [], '30d')).toEqual([]);
    });

    test.each([
      [HOUR, []],
      [2 * DAY, [/Sink has been silent/, /All clear: Sink is reporting/]],
    ])('counts a retained message after %d ms as its first report', (at, expected) => {
      const texts = [];
      const config = siteConfig({ devices: sink, rules: { leak }, health: { notify: 'caretaker' } });
      const site = new SimulatedSite(config, 0, { message: ({ text }) => texts.push(text) }, { health: true });
      site.start();
      site.advanceTo(at);
      site.receive({ topic: 'diy/sink', message: '{"wet":false}', retained: true });
      site.advanceTo(30 * DAY);
      expect(texts).toEqual(matching(...expected));
    });
  });

  test("a listed device's last will is reported", () => {
    const plug = { topic: 'stat/plug/RESULT', availability: { topic: 'tele/plug/LWT' } };
    const steps = [
      { at: '0m', topic: 'tele/plug/LWT', state: 'Online' },
      offline('2d', 'plug'),
      { at: '3d', topic: 'tele/plug/LWT', state: 'Online' },
    ];
    expect(play({ devices: { plug } }, steps, '4d')).toEqual(matching(/^48h1m .*Plug is offline/, /^72h .*All clear/));
  });
});

test.each([
  [
    { battery: 100, battery_low: true },
    { battery: 100, battery_low: false },
  ],
  [{ battery_state: 'low' }, { battery_state: 'high' }],
  [{ battery_ok: 0 }, { battery_ok: 1 }],
])('%j is a low battery, and its device is watched for silence', (low, replaced) => {
  const steps = [low, replaced].map((state, i) => ({ at: `${i}h`, topic: 'zigbee2mqtt/attic', state }));
  expect(play({}, steps, '2d')).toEqual(
    matching(
      /^0m caretaker: The battery of attic is low\.$/,
      /^1h .*All clear: the battery of attic/,
      /^26h1m .*attic has been silent/,
    ),
  );
});
