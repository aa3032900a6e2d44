// Readings stored per second over 500 devices, beside a bare push handler that does one Firestore create.
import { Store } from '../cloud/store.ts';
import { DAY } from '../core/duration.ts';
import { createTopology } from '../infra/suite/pubsub.ts';
import { office, reportOf, topicOf } from './office.ts';
import { atLeast, type Result } from './result.ts';
import { newProject, ourFunction, peerFunction, push, writeConfig } from './setup.ts';

const DEVICES = 500;
/** One round is a reading from every device. */
const WARM_UP_ROUNDS = 10;
const ROUNDS = 20;
const AT_ONCE = 32;

/** Pushes straight to the function, since the Pub/Sub emulator's own top speed would flatter the slower side. */
async function timeRound(url: string, round: number): Promise<number> {
  let next = 0;
  const start = performance.now();
  const worker = async (): Promise<void> => {
    for (let device = next++; device < DEVICES; device = next++) {
      const message = JSON.stringify(reportOf(device, round));
      const numbering = { source: 'bench', seq: round * DEVICES + device, age: 0 };
      await push(url, { topic: topicOf(device), message, received: new Date().toISOString(), ...numbering });
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
  return performance.now() - start;
}

export async function run(): Promise<Result[]> {
  const project = newProject();
  const sides = [
    await ourFunction('ingest', project, writeConfig(office(DEVICES, 20))),
    await peerFunction('create', newProject()),
  ];
  const store = new Store({ project, site: 'bench', retention: () => DAY });
  const spent = [0, 0];
  try {
    await createTopology({ pubsub: process.env.PUBSUB_EMULATOR_HOST ?? '', project });
    await Promise.all(sides.map((side) => side.start()));
    for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
      for (const [i, { url }] of sides.entries()) {
        const time = await timeRound(url, round);
        if (round >= WARM_UP_ROUNDS) spent[i] = (spent[i] ?? 0) + time;
      }
    }
    const stored = await store.readings.count('between', ['', '~']);
    if (stored !== (WARM_UP_ROUNDS + ROUNDS) * DEVICES) throw new Error(`Only ${stored} readings were stored`);
  } finally {
    await Promise.all([store.close(), ...sides.map(({ child }) => child.stop())]);
  }
  const [ours = NaN, bare = NaN] = spent.map((time) => (ROUNDS * DEVICES * 1000) / time);
  return [atLeast('Ingest over 500 devices, beside one bare create', ours, bare, '/s', 0.65)];
}
