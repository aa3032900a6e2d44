// V8 compiles a function only when it is first called, so a code cache holds only what has run. This runs much of what
// a cold start does. It makes Google's clients but calls none of them, so it needs no network and no credentials.
import { PubSub, v1 as pubsub } from '@google-cloud/pubsub';
import { makeIdleFirestoreClient } from '../../cloud/idle-client.ts';
import { Store } from '../../cloud/store.ts';
import { parseConfig } from '../../core/config/parse.ts';
import { DAY } from '../../core/duration.ts';
import { SimulatedSite } from '../../core/simulation/site.ts';

const CONFIG = `
site: { id: rehearsal, latitude: 52.09, longitude: 5.12, timezone: Europe/Amsterdam }
recipients: { staff: ["+15555550101"] }
health: { notify: staff }
devices:
  hatch: { topic: zigbee2mqtt/hatch }
  fridge: { topic: zigbee2mqtt/fridge }
rules:
  rain:
    when: { all: [{ device: hatch, is: open }, { rain_within: 3h }] }
    notify: staff
    stages:
      - message: "{{deviceName}} is open, and rain is due in {{timeToRain}}."
    resolved: "All clear: {{reason}}."
  warm:
    when: { all: [{ device: fridge, field: temperature, above: 8 }, { time: { from: "20:00", to: "06:00" } }] }
    for: 20m
    notify: staff
    message: "{{deviceName}} is warm."
`;

function playHatch(): void {
  const parsed = parseConfig(Buffer.from(CONFIG));
  if (!parsed.ok) throw new Error(`The rehearsal's config is wrong: ${JSON.stringify(parsed.problems)}`);
  const site = new SimulatedSite(parsed.config, 0, { message: () => undefined, command: () => undefined });
  site.start();
  site.setForecast(undefined);
  for (const contact of [false, true])
    site.receive({ topic: 'zigbee2mqtt/hatch', message: JSON.stringify({ contact }) });
}

export async function rehearse(): Promise<void> {
  await Promise.all([
    import('../ingest/handle.ts'),
    import('../alert/handle.ts'),
    import('../forecast/poll.ts'),
    import('../tick/run.ts'),
  ]);
  playHatch();
  const projectId = 'rehearsal';
  new Store({ project: projectId, site: 'rehearsal', retention: () => DAY });
  makeIdleFirestoreClient(projectId);
  new PubSub({ projectId });
  new pubsub.PublisherClient({ projectId });
}
