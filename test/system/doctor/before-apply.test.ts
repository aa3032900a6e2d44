import { chmodSync } from 'node:fs';
import { dirname } from 'node:path';
import { examineBeforeApply } from '../../../cli/doctor/before-apply/examine.ts';
import { inspectConfig } from '../../../runtime/config-file.ts';
import { hatchwatch, scratchFiles } from '../../support/cli.ts';
import { PROJECT, startGoogleApis } from '../../stand-ins/google-apis.ts';

const SITE = 'site: { id: utrecht, name: Utrecht, latitude: 52, longitude: 5, timezone: Europe/Amsterdam }\n';
const CONFIG = `${SITE}signal: { number: "+15555550100" }\n`;
const KEYS = 'iam.disableServiceAccountKeyCreation';
const MANAGED_KEYS = 'iam.managed.disableServiceAccountKeyCreation';
const write = scratchFiles();
const original = process.env;
let google;

afterEach(async () => {
  process.env = original;
  await google.stop();
  // The stand-in knows only calls that read.
  expect(google.unknown).toEqual([]);
});

async function setUp({ config = CONFIG, terraform = '1.11.4', project = PROJECT, ...cloud }) {
  google = await startGoogleApis(cloud);
  const programs = [write('terraform', `#!/bin/sh\necho Terraform v${terraform}`), write('gcloud', '#!/bin/sh')];
  for (const program of programs) chmodSync(program, 0o755);
  process.env = {
    ...original,
    PATH: dirname(programs[0]),
    GOOGLE_CLOUD_PROJECT: project,
    HATCHWATCH_GOOGLE_API_URL: google.url,
  };
  return write('site.yaml', config);
}

async function examine(options = {}) {
  const file = await setUp(options);
  return examineBeforeApply({ file, ...inspectConfig(file), region: options.region ?? 'europe-west1' });
}

test('a new project in an organisation that bans nothing passes every check', async () => {
  expect((await examine()).map(({ status }) => status)).toEqual(Array(13).fill('ok'));
});

test.each(['europe-west', 'Europe-West1', 'europe-west1-b'])('%s is refused as a region', async (region) => {
  const failed = (await examine({ region })).filter(({ status }) => status === 'failed');
  expect(failed).toMatchObject([{ fix: expect.stringContaining('Give --region as Google writes it') }]);
});

const native = (locationId) => ({ off: [], database: { type: 'FIRESTORE_NATIVE', locationId } });

// prettier-ignore
test.each([
  ['keys banned', { policies: { [KEYS]: true } }, 'keys', 'failed', /add-iam-policy-binding 4321 .*orgpolicy.policyAdmin[^]*policies\/iam.disableServiceAccountKeyCreation/],
  ['keys banned by the managed constraint', { policies: { [MANAGED_KEYS]: true } }, 'keys', 'failed', /policies\/iam.managed.disable.*enforce: false/],
  ['service accounts banned', { policies: { 'iam.disableServiceAccountCreation': true } }, 'service-accounts', 'failed', /set-policy/],
  ['internal ingress only', { policies: { 'run.allowedIngress': ['internal'] } }, 'ingress', 'failed', /allowAll/],
  ['sharing limited by domain', { policies: { 'iam.allowedPolicyMemberDomains': ['C01abc'] } }, 'member-domains', 'warning', /dashboard_members/],
  ['no organisation', { organisation: '' }, 'oauth-client', 'warning', /An OAuth client/],
  ['no billing', { billing: false }, 'billing', 'failed', /gcloud billing projects link hatchwatch-test/],
  ['an editor', { lacks: ['resourcemanager.projects.setIamPolicy'] }, 'permissions', 'failed', /roles\/owner/],
  ['a first API off', { off: ['cloudresourcemanager-in-project'] }, 'apis', 'failed', /enable cloudresourcemanager.googleapis.com --project/],
  ['a database in Datastore mode', { off: [], database: { type: 'DATASTORE_MODE' } }, 'database', 'failed', /another project/],
  ['a database elsewhere', native('us-east1'), 'database', 'failed', /region = "us-east1"/],
  ['a database in several regions', native('eur3'), 'database', 'failed', /another project/],
  ['a database already', native('europe-west1'), 'database', 'warning', /terraform import/],
  ['an API that cannot be asked', { off: ['cloudbilling'] }, 'billing', 'warning', /enable cloudbilling.googleapis.com/],
  ['an answer that is not JSON', { broken: 'cloudbilling' }, 'billing', 'warning', /try again/],
  ['an old Terraform', { terraform: '1.5.7' }, 'terraform', 'failed', /1.11 or later/],
  ['a config that warns nobody', { config: SITE }, 'config', 'failed', /signal.number or a channel/],
  ['a phone number that only a channel could serve', { config: 'site: { id: office }\nrecipients: { staff: ["+15555550101"] }\nchannels: { push: { type: ntfy, url: "https://ntfy.example.org" } }' }, 'config', 'failed', /address of a channel/],
  ['a config over 64 KiB', { config: `${CONFIG}#${'x'.repeat(65_536)}` }, 'config', 'failed', /drop comments/],
  ['a Signal service in the office', { config: `${SITE}signal: { number: "+15555550100", url: "http://192.168.1.4" }` }, 'config', 'failed', /Remove it/],
])('%s is the one finding, with its fix', async (_, options, check, status, fix) => {
  const findings = (await examine(options)).filter((finding) => finding.status !== 'ok');
  expect(findings).toMatchObject([{ check, status, fix: expect.stringMatching(fix) }]);
});

test.each([
  [{}, 'warning'],
  [{ [KEYS]: true }, 'failed'],
])('keys are never called allowed while one of the two bans cannot be read', async (policies, status) => {
  expect(await examine({ off: ['orgpolicy'], policies })).toContainEqual(
    expect.objectContaining({ check: 'keys', status }),
  );
});

test.each([
  [{ project: '' }, /Set GOOGLE_CLOUD_PROJECT/],
  [{ project: 'My Project' }, /PROJECT_ID/],
  [{ project: 'someone-elses' }, /signed in as its Owner/],
  [{ state: 'DELETE_REQUESTED' }, /undelete/],
])('with %j the project fails and the checks in it are skipped', async (options, fix) => {
  const [project, ...rest] = (await examine(options)).slice(3);
  expect(project).toMatchObject({ status: 'failed', fix: expect.stringMatching(fix) });
  expect(new Set(rest.map(({ status }) => status))).toEqual(new Set(['skipped']));
});

test('the command prints each fix and exits with 1', async () => {
  const file = await setUp({ policies: { [KEYS]: true }, config: `${SITE}signal: { number: "\${NUMBER}" }` });
  const { code, stdout } = await hatchwatch(['doctor', '--before-apply', '--config', file]);
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(/the secret NUMBER[^]*FAILED +keys[^]*→ gcloud org-policies set-policy/),
  ]);
});
