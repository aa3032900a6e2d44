import { says, scenario } from '../../support/scenario.ts';
import { ANN, BOB, CARETAKER, RULES } from '../../support/site-config.ts';

const open = says('0m', 'door', { contact: false });
const { set } = RULES.heater;
const rules = (stages, rest = {}) => ({
  rule: { when: RULES.door.when, notify: 'staff', stages, resolved: 'clear', ...rest },
});
const [first, second, third] = [
  { message: 'first' },
  { after: '10m', message: 'second', set },
  { after: '1h', message: 'third' },
];
const SET = '10m set heater {"state":"OFF"}';

describe('editing stages during an incident', () => {
  const edited = (before, after) =>
    scenario({ rules: rules(before) }, [open, { at: '20m', edit: { rules: rules(after) } }]);

  test.each([
    ['a milder one is added', [first, { after: '5m', message: 'new' }, second, third]],
    ['the one that was sent is reworded', [first, { ...second, message: 'reworded' }, third]],
    ['the one that was sent is removed', [first, third]],
    ['the first is removed', [second, third]],
    ['they are reordered', [first, third, second]],
  ])('none is lost or sent twice when %s', (_, stages) => {
    expect(edited([first, second, third], stages)).toEqual([
      '0m staff: first',
      '10m staff: second',
      '1h staff: third',
      SET,
    ]);
  });

  test('one that is added and already due is sent', () => {
    expect(edited([first, third], [first, second, third]).slice(1, 3)).toEqual([
      '20m staff: second',
      '1h staff: third',
    ]);
  });

  test('one that waits longer now is sent again, without its command', () => {
    expect(edited([first, second], [first, { ...second, after: '30m' }]).slice(2)).toEqual(['30m staff: second', SET]);
  });
});

describe('editing recipients during an incident', () => {
  const play = (recipients, ...steps) =>
    scenario(
      {
        recipients: { staff: [ANN], caretaker: [CARETAKER] },
        rules: rules([first, { ...second, notify: 'caretaker', set: undefined }]),
      },
      [open, { at: '20m', edit: { recipients } }, ...steps],
    ).slice(2);
  const closed = says('30m', 'door', { contact: true });

  test('someone added to an audience that was told gets the current stage', () => {
    expect(play({ staff: [ANN, BOB], caretaker: [CARETAKER] }, closed)).toEqual([
      '20m staff: second',
      '30m staff+caretaker: clear',
    ]);
  });

  test('someone removed gets no all clear', () => {
    expect(play({ staff: [ANN], caretaker: [ANN] }, closed)).toEqual(['30m staff: clear']);
  });

  test('someone added to another audience gets nothing', () => {
    expect(play({ staff: [ANN], caretaker: [CARETAKER], others: [BOB] })).toEqual([]);
  });
});

test('a new threshold is applied to the value as it is now', () => {
  const above = (limit) => ({
    rule: { ...RULES.door, when: { device: 'fridge', field: 'temperature', above: limit } },
  });
  const steps = [says('0m', 'fridge', { temperature: 7 }), says('5m', 'fridge', { temperature: 4 })];
  const edits = [5, 3].map((limit, i) => ({ at: `${i + 1}h`, edit: { rules: above(limit) } }));
  expect(scenario({ rules: above(8) }, [...steps, ...edits])).toEqual(['2h caretaker: door open']);
});

test('taking the wrong device off a list gives no all clear', () => {
  const watching = (...device) => ({ rule: { ...RULES.door, when: { device, is: 'open' } } });
  const steps = [open, says('0m', 'hatch', { contact: true }), { at: '1h', edit: { rules: watching('hatch') } }];
  expect(scenario({ rules: watching('door', 'hatch') }, steps)).toEqual(['0m caretaker: door open']);
});

test('a rule that is back much later starts afresh', () => {
  const all = { door: RULES.door };
  const steps = [open, { at: '1h', edit: { rules: {} } }, { at: '2h', edit: { rules: all } }];
  expect(scenario({ rules: all }, steps)).toEqual(['0m caretaker: door open', '2h caretaker: door open']);
});

test('reminders pause while the shower is far off, and go on when it nears', () => {
  const steps = [
    { at: '0m', rain: { in: '25m' } },
    says('0m', 'hatch', { contact: false }),
    { at: '5m', rain: { in: '150m' } },
  ];
  expect(scenario({ rules: { rain: RULES.rain } }, steps, { until: '2h20m' })).toEqual([
    '0m staff: now',
    '2h5m staff: now',
    '2h15m staff: now',
  ]);
});

describe('listing a device that was discovered', () => {
  const when = { device: 'each', field: 'water_leak', is: true };
  const rules = { leak: { each: { has: 'water_leak' }, when, notify: 'staff', message: 'wet', resolved: 'dry' } };
  const reports = (at, wet) => ({ at, topic: 'zigbee2mqtt/cellar', state: { water_leak: wet } });
  const list = { at: '5m', edit: { devices: { cellar: { topic: 'zigbee2mqtt/cellar' } } } };

  test.each(['2m', '4m'])('does not repeat an alarm that ended at %s', (end) => {
    expect(scenario({ rules }, [reports('0m', true), reports(end, false), list])).toEqual([
      '0m staff: wet',
      `${end} staff: dry`,
    ]);
  });

  test('keeps watching an alarm that goes on', () => {
    expect(scenario({ rules }, [reports('0m', true), list, reports('20m', false)]).at(-1)).toBe('20m staff: dry');
  });
});
