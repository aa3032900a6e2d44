// From an MQTT publish until two recipients have the message, beside two bare Pub/Sub push hops on the same emulator.
import { EventEmitter } from 'node:events';
import { Bus } from '../cloud/bus.ts';
import { HOUR } from '../core/duration.ts';
import { serve } from '../infra/stand-ins/server.ts';
import { startWeatherStandIn } from '../infra/stand-ins/weather.ts';
import { createTopology } from '../infra/suite/pubsub.ts';
import { office, topicOf } from './office.ts';
import { startPipeline, timeUntil } from './pipeline.ts';
import { atMost, percentile, type Result } from './result.ts';
import { newProject, peerFunction } from './setup.ts';

/** The emulators run on Java, which is slow until it has compiled its hot paths. */
const WARM_UP = 150;
/** Each hop waits a random part of the emulator's push cycle, so a median needs many samples to settle. */
const SAMPLES = 1000;
const STAFF = ['+15555550101', '+15555550102'];

export async function run(): Promise<Result[]> {
  const weather = await startWeatherStandIn();
  weather.setRain({ start: Date.now() + HOUR, end: Date.now() + 3 * HOUR });
  // This is the slower mode, in which the two sends need the Signal lock and go one after the other.
  const pipeline = await startPipeline({ ...office(50, 10, weather.url), recipients: { staff: STAFF } }, 'native');
  const secondHop = new EventEmitter();
  const sink = await serve(() => {
    secondHop.emit('arrived');
    return { status: 204 };
  });
  const project = newProject();
  const hop = await peerFunction('hop', project);
  const bus = new Bus(project);
  try {
    await createTopology(
      { pubsub: process.env.PUBSUB_EMULATOR_HOST ?? '', project },
      { ingest: hop.url, alert: sink.url },
    );
    await hop.start();
    const ours: number[] = [];
    const bare: number[] = [];
    for (let i = 0; i < WARM_UP + SAMPLES; i++) {
      // Opening the hatch gives a warning and closing it an all clear.
      const payload = { contact: i % 2 === 1, battery: 90 };
      const data = Buffer.from(JSON.stringify(payload));
      ours.push(await timeUntil(pipeline.phones, STAFF.length, () => pipeline.publish(topicOf(0), payload)));
      bare.push(await timeUntil(secondHop, 1, () => bus.publish('device-messages', { data, lane: 'hatch' })));
    }
    const at = (share: number): [number, number] => [
      percentile(ours.slice(WARM_UP), share),
      percentile(bare.slice(WARM_UP), share),
    ];
    return [
      atMost('Mosquitto to two Signal recipients, median, beside two bare push hops', ...at(0.5), 'ms', 1.3),
      atMost('The same, p99', ...at(0.99), 'ms', 2),
    ];
  } finally {
    await Promise.all([pipeline.stop(), bus.close(), hop.child.stop()]);
    await Promise.all([weather.stop(), sink.stop()]);
  }
}
