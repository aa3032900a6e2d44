import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, matchesGlob, resolve } from 'node:path';
import { build } from 'esbuild';
import { problemsWith } from '../../../terraform/scripts/check.mjs';

const { sectionReaders } = JSON.parse(readFileSync('terraform/parts.json', 'utf8'));
const SITE = 'site: { id: utrecht, name: Utrecht, latitude: 52, longitude: 5, timezone: Europe/Amsterdam }\n';
const SIGNAL = 'signal: { number: "+15555550100" }\n';
const folder = mkdtempSync(join(tmpdir(), 'hatchwatch-release-'));

afterAll(() => rmSync(folder, { recursive: true }));

function problems(text, { given = {}, secrets = {}, provisionSignal = true } = {}) {
  const config = join(folder, 'site.yaml');
  writeFileSync(config, text);
  const parts = { ingest: [], forecast: [], alert: [], tick: [], gateway: [], ...given };
  return problemsWith(resolve('dist'), { config, provisionSignal, sectionReaders, given: parts }, secrets).join('\n');
}

describe('the check before an apply', () => {
  const numbered = `${SITE}signal:\n  number: \${NUMBER}\n`;
  const given = { alert: ['NUMBER'], tick: ['NUMBER'] };

  test("passes a valid config without the Pi's secrets", () => {
    const text = `${numbered}mqtt: { url: "mqtt://pi", username: bridge, password: \${MQTT_PASSWORD} }`;
    expect(problems(text, { given, secrets: { NUMBER: '+15555550100' } })).toBe('');
  });

  test('gives the file and line of a mistake', () => {
    expect(problems(`${SITE}${SIGNAL}rulez: {}`)).toMatch(/site\.yaml:3.*rules/s);
  });

  test('refuses a secret whose value does not fit', () => {
    expect(problems(numbered, { given, secrets: { NUMBER: 'reception' } })).toContain('site.yaml:3');
  });

  test('refuses a variable that a part needs and is not to get', () => {
    const planned = { given: { alert: ['NUMBER'] }, secrets: { NUMBER: '+15555550100' } };
    expect(problems(numbered, planned)).toContain('did not find ${NUMBER} under signal');
  });

  test('refuses a config that could warn nobody', () => {
    expect(problems(SITE)).toContain('no signal section');
  });

  test('refuses Signal recipients without a signal section, even beside a channel', () => {
    const text =
      'site: { id: office }\nrecipients: { staff: ["+15555550101"] }\nchannels:\n  push: { type: ntfy, url: "https://ntfy.example.org" }\n';
    expect(problems(text, { provisionSignal: false })).toContain('Signal recipients and no signal section');
  });

  test('passes a config that warns through another channel alone', () => {
    const text = `${SITE}channels:\n  push: { type: ntfy, url: "https://ntfy.example.org", token: "\${TOKEN}" }\n`;
    const planned = { given: { alert: ['TOKEN'], tick: ['TOKEN'] }, secrets: { TOKEN: 't' }, provisionSignal: false };
    expect(problems(text, planned)).toBe('');
  });

  test('refuses to provision a Signal service that would not be used', () => {
    const text = `${SITE}signal: { url: "https://signal.example.com", number: "+15555550100" }`;
    expect(problems(text)).toContain('provision_signal = false');
    expect(problems(text, { provisionSignal: false })).toBe('');
  });
});

test.each([
  ['functions', 'functions/index.ts'],
  ['gateway', 'streaming-gateway/main.ts'],
])('a change to any source of the %s gives its archive a new name', async (code, entry) => {
  const watched = JSON.parse(readFileSync('terraform/sources.json', 'utf8'))[code];
  const options = { bundle: true, write: false, metafile: true, platform: 'node', packages: 'external' };
  const { metafile } = await build({ entryPoints: [entry], ...options });
  const unwatched = Object.keys(metafile.inputs).filter((file) => !watched.some((glob) => matchesGlob(file, glob)));
  expect(unwatched).toEqual([]);
});
