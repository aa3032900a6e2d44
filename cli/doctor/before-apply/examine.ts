// `doctor --before-apply`: what would stop `terraform apply` or the steps after it. Every call here only reads.
import { describeError } from '../../../core/redact.ts';
import type { Subject } from '../examine.ts';
import { failed, ok, skipped, warning, type Finding, type Diagnosis } from '../finding.ts';
import { onEmulators, SIGN_IN, signInFailed } from '../google.ts';
import { ApiError, connect, STAND_IN } from './api.ts';
import { checkConfig, checkGcloud, checkTerraform } from './local.ts';
import { checkAccounts, checkIngress, checkKeys, checkMemberDomains } from './policies.ts';
import { checkApis, checkBilling, checkDashboardSignIn, checkDatabase, checkPermissions } from './project.ts';
import { openProject, type Project } from './project.ts';

type Check = (project: Project) => Diagnosis | Promise<Diagnosis>;

const policy =
  (check: Check): Check =>
  (project) =>
    project.organisation ? check(project) : ok('The project has no organisation, so no policy applies.');

const CHECKS: Record<string, Check> = {
  billing: checkBilling,
  permissions: checkPermissions,
  apis: checkApis,
  database: checkDatabase,
  'service-accounts': policy(checkAccounts),
  keys: policy(checkKeys),
  ingress: policy(checkIngress),
  'member-domains': policy(checkMemberDomains),
  'oauth-client': checkDashboardSignIn,
};

/** What to do about a question that Google did not answer. */
function fixFor(error: unknown, id: string): string {
  if (!(error instanceof ApiError) || error.status >= 429)
    return "Check this machine's internet connection, then try again.";
  if (error.disabled) return `Run gcloud services enable ${error.disabled} --project ${id}, then try again.`;
  if (error.status === 401) return SIGN_IN;
  return `Check that ${id} is in gcloud projects list, and that you are signed in as its Owner.`;
}

async function findProject(region: string | undefined): Promise<Project | Diagnosis> {
  const id = process.env.GOOGLE_CLOUD_PROJECT;
  if (!id) return failed('No project is named.', 'Set GOOGLE_CLOUD_PROJECT to the project in terraform.tfvars.');
  if (!/^[a-z][a-z0-9-]{4,28}[a-z0-9]$/.test(id)) {
    return failed(
      `"${id}" is not a project's id.`,
      'Set GOOGLE_CLOUD_PROJECT to a PROJECT_ID from gcloud projects list.',
    );
  }
  if (region !== undefined && !/^[a-z]+-[a-z]+\d+$/.test(region))
    return failed(`"${region}" is not a region.`, 'Give --region as Google writes it, such as europe-west1.');
  if (onEmulators() && !process.env[STAND_IN]) {
    return failed(
      'An emulator is named, so Google was not asked.',
      'Unset FIRESTORE_EMULATOR_HOST and PUBSUB_EMULATOR_HOST.',
    );
  }
  const ask = await connect(id).catch(signInFailed);
  if (typeof ask !== 'function') return ask;
  return openProject(id, ask, region).catch((error: unknown) =>
    failed(`The project ${id} cannot be read: ${describeError(error)}`, fixFor(error, id)),
  );
}

async function run(check: Check, project: Project): Promise<Diagnosis> {
  try {
    return await check(project);
  } catch (error) {
    return warning(`This could not be checked: ${describeError(error)}`, fixFor(error, project.id));
  }
}

export async function examineBeforeApply(subject: Subject): Promise<Finding[]> {
  const [terraform, project] = await Promise.all([checkTerraform(), findProject(subject.region)]);
  const inProject = Object.entries(CHECKS).map(async ([name, check]) => ({
    check: name,
    ...('status' in project ? skipped('This needs the project.') : await run(check, project)),
  }));
  return [
    { check: 'config', ...checkConfig(subject) },
    { check: 'terraform', ...terraform },
    { check: 'gcloud', ...checkGcloud() },
    { check: 'project', ...('status' in project ? project : ok(`The project ${project.id} can be read.`)) },
    ...(await Promise.all(inProject)),
  ];
}
