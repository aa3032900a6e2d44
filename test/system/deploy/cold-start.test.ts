// The functions' bundle is rewritten to start sooner. These check that it still does the same.
import { execFile, execFileSync, execSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describeOnDemand } from '../../../scripts/build/describe-on-demand.ts';
import { serve } from '../../../infra/stand-ins/server.ts';
import { scratchFiles } from '../../support/cli.ts';

const write = scratchFiles();
const built = readFileSync('dist/functions/functions.cjs', 'latin1');

/** Runs code at the end of a copy of the built bundle, where it can require the bundle's own modules. */
async function runInBundle(code) {
  return JSON.parse((await promisify(execFile)(process.execPath, [write('copy.cjs', `${built}\n${code}`)])).stdout);
}

/** The name of the function that requires the bundled module at this path. */
function requireOf(path) {
  return new RegExp(`(\\w+)=\\s*__commonJS\\(\\s*\\{\\s*"node_modules/${path}"`).exec(built.replaceAll('\\\n', ''))[1];
}

describe('the code cache', () => {
  let folder;
  const start = (...flags) => {
    const code =
      "const { startedFromCache, tick } = require('./index.cjs'); console.log(startedFromCache, typeof tick)";
    return execFileSync(process.execPath, [...flags, '-e', code], { cwd: folder, encoding: 'utf8', env: {} }).trim();
  };

  beforeAll(() => {
    folder = dirname(write('package.json', ''));
    cpSync('dist/functions', folder, { recursive: true });
  });

  test('is used after a local build', () => expect(start()).toBe('true function'));

  test("is made again by Google's build for the heap limit it sets, and is passed over under another", () => {
    const { scripts } = JSON.parse(readFileSync('dist/functions/package.json', 'utf8'));
    const env = { PATH: process.env.PATH, METADATA_SERVER_DETECTION: 'none', GOOGLE_CONTAINER_MEMORY_HINT_MB: '512' };
    execSync(scripts['gcp-build'], { cwd: folder, env });
    expect(start('--max-old-space-size=448')).toBe('true function');
    expect(start('--no-lazy-feedback-allocation')).toBe('false function');
  });

  test('is not needed: a function starts with half of it, or with none', () => {
    const cache = readFileSync('dist/functions/functions.cache');
    write('functions.cache', cache.subarray(0, cache.length / 2));
    expect(start()).toBe('false function');
    rmSync(join(folder, 'functions.cache'));
    expect(start()).toBe('false function');
  });
});

test("Google's HTTP client, which only the cloud uses for its tokens, finds what it imports lazily", async () => {
  const server = await serve(() => ({ status: 200, body: { access_token: 'token' } }));
  const request = `${requireOf('gaxios/build/cjs/src/index.js')}().request({ url: '${server.url}', noProxy: ['127.0.0.1'] })`;
  const answer = await runInBundle(`${request}.then(({ data }) => console.log(JSON.stringify(data)));`).finally(
    server.stop,
  );
  expect(answer).toEqual({ access_token: 'token' });
});

test('the edited proto loader describes types as the original does', async () => {
  const protos = JSON.stringify(resolve('node_modules/google-gax/build/protos/iam_service.json'));
  const original = JSON.stringify(resolve('node_modules/@grpc/proto-loader'));
  const [edited, expected] = await runInBundle(`
    const loaders = [${requireOf('@grpc/proto-loader/build/src/index.js')}(), require(${original})];
    const summary = ({ type, fileDescriptorProtos: files }) => [type, files?.map(({ length }) => length)];
    console.log(JSON.stringify(loaders.map((loader) => Object.values(loader.fromJSON(require(${protos}))).map(summary))));`);
  expect(JSON.stringify(expected)).toContain('SetIamPolicyRequest');
  expect(edited).toEqual(expected);
});

test('a proto loader that has changed fails the build', () => {
  expect(() => describeOnDemand('module.exports = {};')).toThrow('@grpc/proto-loader has changed');
});
