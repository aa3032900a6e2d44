import { Bus } from '../../cloud/bus.ts';
import { values, type Stored } from '../../cloud/collection.ts';
import { unlessConflict } from '../../cloud/conflict.ts';
import type { Store } from '../../cloud/store.ts';
import { formatDateTime } from '../../core/clock.ts';
import { LIMITS } from '../../core/limits.ts';
import type { SetAside } from '../../core/records.ts';
import { redact } from '../../core/redact.ts';
import { clip, oneLine, plural } from '../../core/text.ts';
import { loadConfig } from '../../runtime/config-file.ts';
import { resolveProject, withStore } from '../project.ts';
import { UsageError } from '../usage.ts';

interface Options {
  config: string;
  all?: boolean;
  discard?: boolean;
  json?: boolean;
}

function preview({ data }: SetAside): string {
  return clip(oneLine(redact(Buffer.from(data.slice(0, 1000), 'base64').toString())), 200);
}

function list(messages: SetAside[], zone: string, json: boolean): void {
  if (json) {
    const rows = messages.map((message) => ({
      id: message.id,
      at: new Date(message.at).toISOString(),
      reason: message.reason,
      preview: preview(message),
      dropped: message.dropped,
    }));
    return console.log(JSON.stringify({ messages: rows }));
  }
  for (const message of messages) {
    const dropped = message.dropped === undefined ? '' : `${message.dropped} dropped so far. The latest: `;
    console.log(
      `${message.id}  ${formatDateTime(message.at, zone)}  ${message.reason}\n    ${dropped}${preview(message)}`,
    );
  }
  console.log(
    messages.length === 0
      ? 'No message is set aside.'
      : `Replay them by id or with --all; add --discard to delete them. Each is kept for ${LIMITS.setAsideDays} days.`,
  );
}

async function forget(store: Store, stored: Stored<SetAside>): Promise<void> {
  // A conflict means that it has failed again, and has already been set aside anew.
  await unlessConflict(store.commit([store.setAside.remove(stored)]));
}

async function publishAgain(store: Store, chosen: Stored<SetAside>[]): Promise<void> {
  const bus = new Bus(resolveProject());
  try {
    for (const stored of chosen) {
      const { topic, data, messageId, publishedAt } = stored.value;
      const attributes = { originalId: messageId, originalTime: new Date(publishedAt).toISOString() };
      // These are published without an ordering key, so that one which fails again holds up none of the others.
      await bus.publish(topic, { data: Buffer.from(data, 'base64'), attributes });
      await forget(store, stored);
    }
  } finally {
    await bus.close();
  }
}

export async function run(ids: string[], options: Options): Promise<number> {
  const listing = ids.length === 0 && !options.all;
  if (listing && options.discard) throw new UsageError('--discard needs ids, or --all.');
  const config = loadConfig(options.config);
  return withStore(config, async (store) => {
    const all = (await store.setAside.find('latest')).sort((a, b) => a.value.publishedAt - b.value.publishedAt);
    if (listing) {
      list(values(all), config.site.timezone, options.json ?? false);
      return 0;
    }
    const unknown = ids.find((id) => !all.some((stored) => stored.id === id));
    if (unknown !== undefined)
      throw new Error(`No message ${unknown} is set aside. Without ids, this subcommand lists them.`);
    const chosen = all.filter(({ id }) => options.all === true || ids.includes(id));
    const cut = options.discard ? [] : chosen.filter(({ value }) => value.truncated);
    const done = chosen.filter((stored) => !cut.includes(stored));
    if (options.discard) for (const stored of done) await forget(store, stored);
    else await publishAgain(store, done);

    const verb = options.discard ? 'discarded' : 'replayed';
    if (options.json)
      console.log(JSON.stringify({ [verb]: done.map(({ id }) => id), tooLarge: cut.map(({ id }) => id) }));
    else
      console.log(
        `${plural(done.length, 'message')} ${verb}.${options.discard ? '' : ' One that fails again is set aside again.'}`,
      );
    for (const { id } of cut) console.error(`${id} was too large to keep whole, so it can only be discarded.`);
    return cut.length > 0 ? 1 : 0;
  });
}
