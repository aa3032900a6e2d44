import { readdirSync } from 'node:fs';
import { stringify } from 'yaml';
import { hatchwatch, scratchFiles } from '../../support/cli.ts';
import { open } from '../../support/play.ts';
import { RULES, siteYaml } from '../../support/site-config.ts';

const write = scratchFiles();
const config = write('site.yaml', siteYaml({ rules: RULES }));
const EXAMPLES = readdirSync('examples').filter((name) => /(?<!\.test)\.yaml$/.test(name));

test('every example has tests, and they pass', async () => {
  const { code, stdout } = await hatchwatch([
    'test',
    '--json',
    ...EXAMPLES.map((name) => `examples/${name.replace('.yaml', '.test.yaml')}`),
  ]);
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, failed: 0, errors: [] });
  expect([code, EXAMPLES.length]).toEqual([0, 13]);
});

test.each(EXAMPLES)('the example %s passes check without a warning', async (name) => {
  const { stdout } = await hatchwatch(['check', '--json', `examples/${name}`]);
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, warnings: [] });
});

test('exit codes tell a good config from a bad one and from wrong usage', async () => {
  const bad = write('bad.yaml', 'site: { id: a }\nrulez: {}');
  const runs = await Promise.all(
    [['check', config], ['check', bad], ['check', 'missing.yaml'], ['check'], ['nonsense']].map((args) =>
      hatchwatch(args),
    ),
  );
  expect(runs.map(({ code }) => code)).toEqual([0, 1, 1, 2, 2]);
  expect(runs[1].stderr).toBe(`${bad}:2:1: rulez: Unknown key "rulez". Did you mean "rules"?\n`);
});

describe('test', () => {
  const run = (name, expected, steps = [open('5m', 'door')]) => {
    const tests = [{ name, start: '2026-06-01T10:00Z', steps, until: '10m', expect: expected }];
    return hatchwatch(['test', write(`${name}.yaml`, stringify({ config: 'site.yaml', tests }))]);
  };

  test.each([
    ['extra', [], /Not expected: a message at 5m to caretaker: "door open"/],
    ['missing', [{ at: '5m' }, { at: '5m' }], /Missing: a message at 5m/],
    ['late', [{ at: '6m' }], /Missing: a message at 6m/],
    ['misaddressed', [{ at: '5m', to: 'staff' }], /Missing: a message at 5m to staff/],
    ['misworded', [{ at: '5m', contains: 'shut' }], /containing "shut"/],
  ])('fails on a message that is %s', async (name, expected, output) => {
    expect(await run(name, expected)).toMatchObject({ code: 1, stdout: expect.stringMatching(output) });
  });

  test('takes a message to two names as one entry or as two', async () => {
    const steps = [{ at: '0m', rain: { in: '0m' } }, open('0m')];
    const apart = [
      { at: '0m', to: 'staff' },
      { at: '0m', to: 'caretaker' },
    ];
    expect([(await run('one', [{ at: '0m' }], steps)).code, (await run('two', apart, steps)).code]).toEqual([0, 0]);
  });

  test('points at a typo in the test file', async () => {
    const { code, stderr } = await run('typo', [], [open('0m', 'dor'), { at: '0m', rain: { inn: '5m' } }]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/typo.yaml:7:.*Did you mean "door"\?\n.*typo.yaml:11:.*Did you mean "in"\?/);
  });
});

describe('backtest of a file', () => {
  const row = (time, contact) =>
    JSON.stringify({
      topic: 'zigbee2mqtt/door',
      message: JSON.stringify({ contact }),
      received: `2026-06-01T${time}Z`,
    });
  const lines = [row('10:00', false), row('10:05', true), row('12:00', false), ''].join('\r\n');

  test('lists what would have been sent, with counts per rule', async () => {
    const { stdout } = await hatchwatch([
      'backtest',
      '--config',
      config,
      write('day.jsonl', Buffer.from(`\ufeff${lines}`, 'utf16le')),
    ]);
    expect(stdout).toContain('2026-06-01 12:05  door  to caretaker: door closed\n');
    expect(stdout).toMatch(/3 readings.*\n {2}rain +0 messages\n {2}door +3 messages/);
  });

  test('reports only the period asked for', async () => {
    const period = ['--from', '2026-06-01T12:01', '--to', '2026-06-01T13:00'];
    const report = JSON.parse(
      (await hatchwatch(['backtest', '--config', config, '--json', ...period, write('day.jsonl', lines)])).stdout,
    );
    expect(report.sent).toEqual([
      { at: '2026-06-01T10:05:00.000Z', rule: 'door', to: ['caretaker'], text: 'door closed' },
    ]);
  });

  test('names the line that it cannot read', async () => {
    const { code, stderr } = await hatchwatch([
      'backtest',
      '--config',
      config,
      write('cut.jsonl', `${lines}{"topic":`),
    ]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/cut.jsonl:4:1: This line is not a JSON object/)]);
  });
});
