import { readdirSync, readFileSync } from 'node:fs';
import { parseConfig } from '../../../core/config/parse.ts';
import { siteFile, siteYaml } from '../../support/site-config.ts';

const devices = {
  ...siteFile().devices,
  oven: { topic: 'kitchen/oven', fields: { temperature: { unit: '°F' } } },
  tank: { topic: 'yard/tank', fields: { level: { range: [0, 2] } } },
  relay: { topic: 'stat/relay', controllable: true, command: { topic: 'cmnd/relay', field: 'state' } },
  flood: { topic: 'shellies/shellyflood-A1/sensor/flood', availability: { topic: 'shellies/shellyflood-A1/online' } },
  washer: { fields: { phase: { topic: 'washer/phase', values: { 0: 'idle', 1: 'running' } } } },
};

/** The warnings for one rule, each as "path: message fix". */
function warningsOf(rule, providers = ['open-meteo']) {
  const weather = providers.length > 0 ? { providers: providers.map((provider) => ({ provider })) } : undefined;
  const message = rule.stages ? undefined : 'wrong';
  const parsed = parseConfig(siteYaml({ devices, weather, rules: { r: { notify: 'staff', message, ...rule } } }));
  expect(parsed.problems).toBeUndefined();
  return parsed.warnings.map(({ path, message, fix }) => `${path.replace('rules.r.', '')}: ${message} ${fix}`);
}
const one = (pattern: RegExp) => [expect.stringMatching(pattern)];

const all = (...parts) => ({ all: parts });
const any = (...parts) => ({ any: parts });
const not = (part) => ({ not: part });
const field = (device, name, test) => ({ device, field: name, ...test });
const fridge = (test) => field('fridge', 'temperature', test);
const door = (is, device: unknown = 'door') => ({ device, is });
const time = (from?, to?, days?) => ({ time: { from, to, days } });
const oven = (plus = 0) => ({ device: 'oven', field: 'temperature', plus });
const frost = (below, within) => ({ forecast: 'temperature', below, within });

describe('contradictory parts', () => {
  test.each([
    all(fridge({ above: 8 }), fridge({ below: 5 })),
    all(fridge({ above: 5 }), fridge({ below: 5 })),
    all(fridge({ above: 8 }), not(fridge({ above: 5 }))),
    all(fridge({ is: 3 }), fridge({ above: 5 })),
    not(any(fridge({ above: 5 }), fridge({ below: 8 }))),
    not(field('fridge', 'humidity', { below: 120 })),
    all(door('open'), all(fridge({ above: 8 }), door('closed'))),
    all(door('open', ['door', 'hatch']), door('closed'), door('closed', 'hatch')),
    all(not(door('open')), not(door('closed'))),
    all(field('heater', 'state', { is: 'ON' }), field('heater', 'state', { is: false })),
    all(field('heater', 'mode', { is: 'heat' }), field('heater', 'mode', { is: 'cool' })),
    all(time('08:00', '12:00'), time('12:00', '17:00')),
    all(time(undefined, undefined, 'sat'), time(undefined, undefined, 'mon-fri')),
    all(time('22:00', '06:00', 'fri'), time(undefined, undefined, 'sun')),
    all({ time: { dates: '12-25' } }, { time: { dates: '06-01..08-31' } }),
    all({ time: { dates: '2026-12-25' } }, { time: { days: 'mon' } }),
    all({ rain_within: '30m' }, not({ rain_within: '1h' })),
    all({ device: 'door', silent_for: '2h' }, not({ device: 'door', silent_for: '1h' })),
    all({ fault: 'bridge' }, not({ fault: 'bridge' })),
    all(
      fridge({ above: oven(1) }),
      field('oven', 'temperature', { above: { device: 'fridge', field: 'temperature' } }),
    ),
    all(frost(0, '3h'), not(frost(3, '9h'))),
    all(fridge({ rises_by: 5, within: '10m' }), not(fridge({ rises_by: 3, within: '30m' }))),
  ])('%j can never fire', (when) => expect(warningsOf({ when })).toEqual(one(/^when: .*can never fire/)));

  test.each([
    any(fridge({ above: 8 }), fridge({ below: 5 })),
    all(fridge({ above: 5 }), fridge({ below: 5.01 })),
    all(not(fridge({ above: 5 })), not(fridge({ below: 5 }))),
    all(fridge({ above: 8 }), field('fridge', 'humidity', { below: 5 })),
    all(door('open', ['door', 'hatch']), door('closed', ['door', 'hatch'])),
    all(field('heater', 'state', { is: 'ON' }), field('heater', 'state', { is: true })),
    all(field('heater', 'alarms', { is: 'smoke' }), field('heater', 'alarms', { is: 'heat' })),
    all(not(field('heater', 'mode', { is: 'heat' })), not(field('heater', 'mode', { is: 'cool' }))),
    all(time('22:00', '06:00', 'sun'), time(undefined, undefined, 'mon')),
    all({ time: { dates: '02-29' } }, { time: { days: 'sun' } }),
    all({ rain_within: '1h' }, not({ rain_within: '30m' })),
    all({ rain_within: '30m', rate: 0.1 }, not({ rain_within: '1h', rate: 5 })),
    all(fridge({ above: oven(-2) }), fridge({ below: oven(2) })),
    all(frost(3, '9h'), not(frost(0, '9h'))),
    all(fridge({ rises_by: 3, within: '1h' }), fridge({ falls_by: 3, within: '1h' })),
  ])('%j is sound', (when) => expect(warningsOf({ when })).toEqual([]));

  test('are named', () => {
    const when = all(door('open'), fridge({ above: 8 }), fridge({ below: 5 }));
    expect(warningsOf({ when })).toEqual(one(/The conditions on "temperature" of "fridge" cannot all be true/));
  });

  test('are found between an event and its `when`, in `clear_when` and in a stage', () => {
    expect(warningsOf({ on: door('open'), when: door('closed') })).toEqual(one(/can never fire/));
    const clear_when = all(door('open'), door('closed'));
    expect(warningsOf({ when: fridge({ above: 8 }), clear_when })).toEqual(one(/^clear_when: .*can never end/));
    const staged = {
      when: fridge({ above: 8 }),
      stages: [{ message: 'a' }, { when: fridge({ below: 7 }), message: 'b' }],
    };
    expect(warningsOf(staged)).toEqual(one(/^stages.1.when: .*never sent/));
    expect(warningsOf({ ...staged, clear_when: fridge({ below: 5 }) })).toEqual([]);
  });

  test('include a `clear_when` that is true whenever `when` is', () => {
    const rule = { when: all(door('open'), fridge({ above: 8 })), clear_when: any(door('open'), fridge({ below: 5 })) };
    expect(warningsOf(rule)).toEqual(one(/^clear_when: .*can never fire/));
  });

  test('are given up on, in silence, when there are too many ways to try', () => {
    const choices = Array.from({ length: 60 }, (_, i) => any(...[1, 2].map((is) => field('door', `f${i}`, { is }))));
    expect(warningsOf({ when: all(...choices, any(door('open'), door('open')), door('closed')) })).toEqual([]);
  });
});

describe('a `for`', () => {
  test.each([
    ['3h', time('22:00', '23:30'), 1],
    ['90m', time('22:00', '23:30'), 1],
    ['89m', time('22:00', '23:30'), 0],
    ['7h', time('22:00', '06:00'), 0],
    ['9h', time('22:00', '06:00'), 1],
    ['17h', not(time('09:00', '17:00')), 1],
    ['2h', all(time('08:00', '12:00'), time('11:00', '17:00')), 1],
    ['40h', time(undefined, undefined, ['sun', 'mon']), 0],
    ['58h', any(time('19:30', '06:30'), time(undefined, undefined, ['sat', 'sun'])), 0],
    ['60h', any(time('19:30', '06:30'), time(undefined, undefined, ['sat', 'sun'])), 1],
    ['30d', any(time('22:00', '23:00'), fridge({ above: 8 })), 0],
    ['5d', { time: { dates: '12-28..01-03' } }, 0],
    ['2d', { time: { dates: '2031-12-25' } }, 1],
  ])('of %s within %j gets %i warnings', (hold, window, count) => {
    const expected = Array(count).fill(expect.stringMatching(/^for: .*can never fire/));
    expect(warningsOf({ when: all(door('open'), window), for: hold })).toEqual(expected);
  });

  test("and a stage's `after` must fit in the window together", () => {
    const stages = [{ message: 'a' }, { after: '45m', message: 'b' }];
    const rule = { when: all(door('open'), time('22:00', '23:00')), for: '30m', stages };
    expect(warningsOf(rule)).toEqual(one(/^stages.1.after: .*lasts 1 hour at most/));
    expect(warningsOf({ ...rule, clear_when: door('closed') })).toEqual([]);
  });
});

describe('a value', () => {
  test.each([
    [field('fridge', 'humidity', { above: 100 }), /from 0 to 100, so it is never above 100/],
    [fridge({ below: -100 }), /from -90 to 300/],
    [fridge({ is: 'warm' }), /is a number/],
    [fridge({ rises_by: 500, within: '1h' }), /from -90 to 300/],
    [field('door', 'battery', { above: 2500 }), /from 0 to 100/],
    [field('tank', 'level', { above: 80 }), /from 0 to 2/],
    [field('door', 'contact', { is: 'ajar' }), /can only be true or false/],
    [field('door', 'contact', { above: 0 }), /can only be true or false/],
    [field('door', 'water_leak', { is: 'wet' }), /can only be true or false/],
    [field('washer', 'phase', { is: 'done' }), /can only be idle or running/],
    [field('washer', 'phaze', { is: 'idle' }), /no field "phaze".*"phase"/],
    [field(['oven', 'fridge'], 'temperature', { above: 400 }), /of Fridge/],
  ])('that %j can never have is pointed at', (leaf, words) => {
    expect(warningsOf({ when: any(door('open'), leaf) })).toEqual(one(new RegExp(`^when.any.1: .*${words.source}`)));
  });

  test('is checked in an event, and under `each`', () => {
    expect(warningsOf({ on: field('door', 'occupancy', { is: 'detected' }) })).toEqual(one(/^on: /));
    const each = { has: 'humidity' };
    expect(warningsOf({ each, when: field('each', 'humidity', { above: 150 }) })).toEqual(one(/^when: /));
    expect(warningsOf({ each: ['oven', 'fridge'], when: field('each', 'temperature', { above: 400 }) })).toHaveLength(
      1,
    );
  });

  test.each([
    field('oven', 'temperature', { above: 450 }),
    field('fridge', 'humidity', { above: 99.9 }),
    field('fridge', 'humidity', { is: 100 }),
    field('letterbox', 'battery', { above: 2500 }),
    field('letterbox', 'water_leak', { is: 'wet' }),
    field('door', 'water_leak', { is: 'on' }),
    field('washer', 'phase', { is: 'RUNNING' }),
    field('tank', 'voltage', { below: -5 }),
  ])('as in %j is possible', (when) => expect(warningsOf({ when })).toEqual([]));
});

describe('the forecast', () => {
  const gusts = { forecast: 'wind_gust', above: 60, within: '2h' };
  test.each([
    [{ rain_within: '1h' }, [], /no forecast.*weather.providers/],
    [frost(3, '9h'), [], /"temperature", but there is no forecast/],
    [frost(3, '1h'), ['buienradar'], /needs "temperature".*from buienradar.*Add open-meteo/],
    [gusts, ['buienradar', 'met-norway'], /needs "wind_gust".*Add open-meteo or openweathermap/],
    [{ rain_within: '1h', chance: 50 }, ['buienradar'], /needs the chance of rain/],
    [{ rain_within: '2h' }, ['buienradar'], /less than 2 hours ahead/],
    [frost(3, '60h'), ['met-norway'], /less than this rule asks. Ask about a shorter time/],
  ])('for %j cannot come from %j', (when, providers, words) =>
    expect(warningsOf({ when }, providers)).toEqual(one(words)),
  );

  test.each([
    [{ rain_within: '100m' }, ['buienradar']],
    [{ rain_within: '1h', chance: 50, rate: 0.1 }, ['buienradar']],
    [gusts, ['buienradar', 'open-meteo']],
    [frost(3, '9h'), ['met-norway']],
  ])('for %j comes from %j', (when, providers) => expect(warningsOf({ when }, providers)).toEqual([]));
});

describe('a `time` in `when`', () => {
  const warmByDay = all(fridge({ above: 7 }), time('07:00', '22:00'));
  const openAtNight = all(door('open'), time('22:00', '06:00'));
  const resolved = 'All clear: {{reason}}.';

  test.each([
    ['stands in for quiet hours', { when: warmByDay, resolved }],
    ['does so under `not`', { when: all(fridge({ above: 7 }), not(time('22:00', '07:00'))), resolved }],
    ['keeps the weekend quiet', { when: all(fridge({ above: 7 }), time(undefined, undefined, 'mon-fri')), resolved }],
    ['would call an open door closed at dawn', { when: openAtNight, resolved: 'The door is closed.' }],
  ])('points to `quiet` if it %s', (_, rule) => expect(warningsOf(rule)).toEqual(one(/all clear.*"quiet"/)));

  test.each([
    ['there is no all clear', { when: warmByDay }],
    ['`clear_when` decides the ending', { when: warmByDay, clear_when: fridge({ below: 5 }), resolved }],
    ['it is what makes the thing wrong, and the all clear gives its reason', { when: openAtNight, resolved }],
    ['it is all that the rule asks', { when: time('07:00', '22:00'), resolved }],
    ['it cannot end the incident alone', { when: any(fridge({ above: 7 }), time('07:00', '22:00')), resolved }],
  ])('is left alone if %s', (_, rule) => expect(warningsOf(rule)).toEqual([]));
});

test('quiet hours must leave the rule a moment to speak', () => {
  const when = all(door('open'), time('23:00', '06:00'));
  expect(warningsOf({ when, quiet: { from: '22:00', to: '07:00' } })).toEqual(one(/^quiet: .*never sends/));
  expect(warningsOf({ when, quiet: { from: '00:00', to: '07:00' } })).toEqual([]);
  expect(warningsOf({ when, quiet: { from: '22:00', to: '07:00' }, clear_when: door('closed') })).toEqual([]);
});

test('a `set` needs the field that its device takes commands for', () => {
  const setting = (state) => warningsOf({ when: door('open'), set: { device: 'relay', state } });
  expect(setting({ power: 'OFF' })).toEqual(one(/takes commands for "state" only/));
  expect(setting({ state: 'OFF' })).toEqual([]);
});

test('no example gets a warning, and neither does the demo', () => {
  const examples = readdirSync('examples', { recursive: true }).filter((name) => /(?<!\.test)\.yaml$/.test(name));
  const files = [...examples.map((name) => `examples/${name}`), 'infra/demo/office.yaml'];
  expect(files.length).toBeGreaterThan(8);
  const warned = files.map((file) => [file, parseConfig(readFileSync(file)).warnings]);
  expect(warned).toEqual(files.map((file) => [file, []]));
});

test('a `for` on a Shelly that sleeps is warned of, since its last will hides its state', () => {
  const when = field('flood', 'value', { is: true });
  expect(warningsOf({ when, for: '5m' })).toEqual(one(/^for: .*goes offline after each report.*Remove "availability"/));
  expect(warningsOf({ when })).toEqual([]);
});

test.each([
  ['waterleak', 'zigbee2mqtt/sink', ['Write "water_leak".']],
  ['temprature', 'zigbee2mqtt/sink', ['Write "temperature".']],
  ['water_leak', 'zigbee2mqtt/sink', []],
  ['power2', 'zigbee2mqtt/sink', []],
  ['waterleak', 'diy/sink', []],
])('`has: %s` beside a device on %s is met with %j', (has, topic, fixes) => {
  const rules = {
    r: { each: { has }, when: { device: 'each', field: has, is: true }, notify: 'staff', message: 'wet' },
  };
  expect(parseConfig(siteYaml({ devices: { sink: { topic } }, rules })).warnings.map(({ fix }) => fix)).toEqual(fixes);
});
