import { execFileSync } from 'node:child_process';

// Jest gives a test its own copy of `process`, which knows nothing of domains, so this needs a process of its own.
const SCRIPT = `
  import { create } from 'node:domain';
  import { outsideDomain } from './cloud/outside-domain.ts';
  const seen = {};
  const request = create().on('error', ({ message }) => console.log(JSON.stringify({ ...seen, caught: message })));
  const inside = () => process.domain === request;
  seen.withoutDomain = await outsideDomain(async () => 'works');
  request.run(async () => {
    seen.call = await outsideDomain(() => new Promise((resolve) => setImmediate(() => resolve(inside()))));
    seen.afterwards = inside();
    seen.rejected = await outsideDomain(() => Promise.reject(new Error('refused'))).catch(({ message }) => message);
    try {
      outsideDomain(() => JSON.parse('{'));
    } catch {
      seen.afterThrow = inside();
    }
    setImmediate(() => {
      throw new Error('stray');
    });
  });
`;

test("a client's call runs outside the request's domain, which still catches the caller's stray exception", () => {
  const output = execFileSync(process.execPath, ['--import=tsx', '--input-type=module', '--eval', SCRIPT]);
  expect(JSON.parse(output.toString())).toEqual({
    withoutDomain: 'works',
    call: false,
    afterwards: true,
    rejected: 'refused',
    afterThrow: true,
    caught: 'stray',
  });
});
