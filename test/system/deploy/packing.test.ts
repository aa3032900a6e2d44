import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packGateway } from '../../../terraform/scripts/pack.mjs';

const folder = mkdtempSync(join(tmpdir(), 'hatchwatch-packing-'));
const FILES = [
  ['index.cjs', 'x'.repeat(512)],
  ['public/assets/a.js', 'é'],
  ['public/empty', ''],
];

afterAll(() => rmSync(folder, { recursive: true }));

function writeDist(name, files, mode, time) {
  mkdirSync(join(folder, name, 'functions'), { recursive: true });
  writeFileSync(join(folder, name, 'functions/functions.cache'), name);
  for (const [path, content] of files) {
    for (const part of ['functions', 'gateway']) {
      const file = join(folder, name, part, path);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, content);
      chmodSync(file, mode);
      utimesSync(file, time, time);
    }
  }
  return join(folder, name);
}

/** Packs in a process of its own, with another time zone and clock. */
function packElsewhere(dist, TZ, now) {
  const script = `Date.now = () => ${now};
    const { packFunctions, packGateway } = await import('./terraform/scripts/pack.mjs');
    packFunctions(process.argv[1], process.argv[1] + '.zip');
    packGateway(process.argv[1], process.argv[1] + '.tar.gz');`;
  execFileSync(process.execPath, ['--input-type=module', '-e', script, dist], { env: { TZ } });
  return ['.zip', '.tar.gz'].map((ending) => readFileSync(dist + ending, 'base64'));
}

test('the same files give the same archives, whatever their dates, modes and order, the code cache, the clock and the time zone', () => {
  const first = packElsewhere(writeDist('first', FILES, 0o644, 1e9), 'Pacific/Auckland', 1.7e12);
  expect(packElsewhere(writeDist('second', FILES.toReversed(), 0o700, 2e9), 'America/Lima', 1.8e12)).toEqual(first);
});

test("tar unpacks the gateway's archive whole", () => {
  const dist = writeDist('whole', FILES, 0o644, 1e9);
  packGateway(dist, join(dist, 'gateway.tar.gz'));
  execFileSync('tar', ['-xzf', 'gateway.tar.gz'], { cwd: dist });
  expect(FILES.map(([path]) => [path, readFileSync(join(dist, path), 'utf8')])).toEqual(FILES);
});

test("the functions' lock file is complete by npm's own account, has the tested versions and names no registry", () => {
  const text = readFileSync('dist/functions/package-lock.json', 'utf8');
  const tested = JSON.parse(readFileSync('package-lock.json', 'utf8')).packages;
  const locked = Object.entries(JSON.parse(text).packages).filter(([path]) => path !== '');
  expect(locked.map(([path]) => path)).toContain('node_modules/express');
  for (const [path, { version, integrity }] of locked) expect(tested[path]).toMatchObject({ version, integrity });
  expect(text).not.toMatch(/"resolved"|"dev"/);
  // This fails on any package that is missing or has the wrong version. It reads the two files and nothing else.
  execFileSync('npm', ['ls', '--all', '--package-lock-only', '--offline'], { cwd: 'dist/functions' });
});

test.each([
  ['functions/functions.LICENSES.txt', /@google-cloud\/firestore [\d.]+ \(Apache-2.0\)[^]*Apache License/],
  ['gateway/index.LICENSES.txt', /\nws [\d.]+ \(MIT\)[^]*Permission is hereby granted/],
  ['gateway/public/LICENSES.txt', /uplot[^]*Permission is hereby granted/],
  ['bridge/bridge.LICENSES.txt', /\nmqtt [\d.]+ \(MIT\)/],
  ['bridge/native/LICENSE', /The LevelDB Authors/],
  ['cli/hatchwatch.LICENSES.txt', /\ncommander [\d.]+ \(MIT\)/],
])("dist/%s has its libraries' notices", (file, notice) => {
  expect(readFileSync(join('dist', file), 'utf8')).toMatch(notice);
});
