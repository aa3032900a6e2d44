// What the running system has written about itself.
import { values } from '../../cloud/collection.ts';
import { Store } from '../../cloud/store.ts';
import type { Config } from '../../core/config/types.ts';
import { DAY, MINUTE, type Instant } from '../../core/duration.ts';
import { brokenPart } from '../../core/health/link.ts';
import type { DeliveryFailures, Link, OutboxMessage, SetAside, TickStatus } from '../../core/records.ts';
import { plural } from '../../core/text.ts';
import { outlookOf, type Forecast } from '../../core/weather/forecast.ts';
import { ago, failed, ok, skipped, warning, within, type Diagnosis } from './finding.ts';
import { onEmulators } from './google.ts';

export interface StoredState {
  tick?: TickStatus;
  link: Link;
  forecast?: Forecast;
  delivery: DeliveryFailures;
  /** Both are the latest few, newest first. */
  outbox: OutboxMessage[];
  setAside: SetAside[];
}

const LATEST = { limit: 50 };
/** The tick function leaves a sign of life every five ticks. */
const TICKS_OVERDUE = 7;

export async function readStored(project: string, config: Config): Promise<StoredState> {
  const store = new Store({ project, site: config.site.id, retention: () => config.retention });
  try {
    const [tick, link, forecast, delivery, outbox, setAside] = await within(
      Promise.all([
        store.tick.get(),
        store.link.get(),
        store.forecast.get(),
        store.delivery.get(),
        store.outbox.find('latest', [], LATEST),
        store.setAside.find('latest', [], LATEST),
      ]),
    );
    return {
      tick: tick?.value,
      link: link?.value ?? {},
      forecast: forecast?.value,
      delivery: delivery?.value ?? {},
      outbox: values(outbox),
      setAside: values(setAside),
    };
  } finally {
    // Closing waits for the reads, which may never end.
    store.close().catch(() => undefined);
  }
}

function restart(part: string): string {
  return onEmulators()
    ? 'Start hatchwatch dev with this config, and set GOOGLE_CLOUD_PROJECT to the project that it prints.'
    : `Read the log of the ${part} function, and check that site.id is the one deployed.`;
}

export function judgeTick({ tick }: StoredState, now: Instant): Diagnosis {
  if (!tick) return failed('No tick has ever run for this site.', restart('tick'));
  const detail = `The last recorded tick was ${ago(tick.at, now)}.`;
  const overdue = now - tick.at > Math.max(MINUTE, TICKS_OVERDUE * tick.every);
  return overdue ? failed(`${detail} Timers and retries stand still.`, restart('tick')) : ok(detail);
}

export function judgeBridge({ link }: StoredState, now: Instant): Diagnosis {
  const log = 'On the Pi, read journalctl -u hatchwatch-bridge';
  if (!link.bridge) return failed('The bridge has never been heard from.', 'Start it: see docs/pi.md.');
  const { heardAt, problems, spooled } = link.bridge;
  const heard = `The last heartbeat was ${ago(heardAt, now)}.`;
  switch (brokenPart(link, now)) {
    case 'bridge':
      return failed(heard, `Check the Pi's power and network. ${log}`);
    case 'broker':
      return failed(`${heard} The bridge is not connected to the broker.`, `Check Mosquitto and mqtt.url. ${log}`);
    case 'hub':
      return failed(`${heard} Zigbee2MQTT is offline.`, 'Restart Zigbee2MQTT, and check its adapter.');
    case undefined:
      if (problems.length > 0) return warning([heard, ...problems].join(' '), log);
      return ok(spooled > 0 ? `${heard} Its spool held ${plural(spooled, 'message')}.` : heard);
  }
}

/** A provider can answer this machine and still refuse the cloud, whose address and key may differ. */
export function judgeForecast({ forecast }: StoredState, now: Instant, config: Config): Diagnosis {
  if (config.weather.providers.length === 0) return skipped('The config has no weather providers.');
  if (!forecast) return failed('No forecast has ever been stored.', restart('forecast'));
  const errors = forecast.sources.flatMap(({ error, warning }) => error ?? warning ?? []);
  const detail = [`The last poll was ${ago(forecast.polledAt, now)}.`, ...errors].join(' ');
  const fix = errors.length > 0 ? 'See "When a provider fails" in docs/weather.md.' : restart('forecast');
  if (outlookOf(forecast, now, config.weather).slots.length === 0)
    return failed(`There is no fresh forecast. ${detail}`, fix);
  return errors.length > 0 ? warning(detail, fix) : ok(detail);
}

export function judgeDelivery({ delivery, outbox }: StoredState, now: Instant): Diagnosis {
  // Only recent failures count. An older one concerns a recipient who has not been written to since, and who may have
  // left the config.
  const failures = Object.values(delivery)
    .filter(({ at }) => now - at < DAY)
    .map(({ text }) => text.replace(/\.?$/, '.'));
  if (failures.length > 0) return failed(failures.join(' '), 'See "Troubleshooting" in docs/signal.md.');
  const sentAt = outbox.find(({ status }) => status === 'sent')?.sentAt;
  return sentAt ? ok(`The last message went out ${ago(sentAt, now)}.`) : skipped('No message has been sent yet.');
}

export function judgeSetAside({ setAside }: StoredState): Diagnosis {
  if (!setAside[0]) return ok('No message has been set aside.');
  const count = `${plural(setAside.length, 'message')}${setAside.length === LATEST.limit ? ' or more' : ''}`;
  const fix = 'List them with hatchwatch replay, then replay or discard them.';
  return failed(`${count} could not be processed. The latest: ${setAside[0].reason}`, fix);
}
