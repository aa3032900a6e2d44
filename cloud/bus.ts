import type { v1 } from '@google-cloud/pubsub';
import { digest } from '../core/digest.ts';
import type { CommandMessage, SiteEvent } from '../core/messages.ts';
import { outsideDomain } from './outside-domain.ts';
import { RECONNECT_SOON } from './reconnect.ts';
import type { TopicName } from './topology.ts';

export interface Publication {
  data: Buffer;
  /** Messages with the same lane are delivered in order. */
  lane?: string;
  attributes?: Record<string, string>;
}

const PUBLISH_TIMEOUT = 20_000;
/** The library's own pauses grow fourfold, and the last can outlast the timeout by half a minute. */
const PUBLISH_BACKOFF = {
  initialRetryDelayMillis: 100,
  retryDelayMultiplier: 2,
  maxRetryDelayMillis: 2000,
  initialRpcTimeoutMillis: PUBLISH_TIMEOUT,
  rpcTimeoutMultiplier: 1,
  maxRpcTimeoutMillis: PUBLISH_TIMEOUT,
  totalTimeoutMillis: PUBLISH_TIMEOUT,
};

/** Publishes to the site's Pub/Sub topics. Each call returns once Pub/Sub has the message. */
export class Bus {
  /** Messages published so far. */
  published = 0;
  private connection?: Promise<{ client: v1.PublisherClient; project: string }>;

  /** Without a project, the client library finds it. */
  constructor(private readonly project?: string) {}

  /** Only commands for the same device share an ordering key, so that a slow Signal send holds up no other event. */
  publishEvent(event: SiteEvent): Promise<void> {
    const lane = event.type === 'set' ? event.device : undefined;
    return this.publish('events', { data: Buffer.from(JSON.stringify(event)), lane });
  }

  publishCommand(command: CommandMessage): Promise<void> {
    return this.publish('commands', { data: Buffer.from(JSON.stringify(command)), lane: command.device });
  }

  /**
   * Uses the low-level client, because the batching one delays a message to fill its batch and pauses an ordering key
   * after any error.
   */
  async publish(topic: TopicName, { data, lane, attributes }: Publication): Promise<void> {
    this.connection ??= this.connect();
    const { client, project } = await this.connection;
    const messages = [{ data, attributes, orderingKey: lane === undefined ? undefined : digest(lane) }];
    await outsideDomain(() =>
      client.publish(
        { topic: `projects/${project}/topics/${topic}`, messages },
        // The low-level client would otherwise wait 10 ms for more messages too.
        { isBundling: false, retry: { backoffSettings: PUBLISH_BACKOFF } },
      ),
    );
    this.published += 1;
  }

  async close(): Promise<void> {
    await (await this.connection)?.client.close();
  }

  /** The library is loaded only now: most invocations publish nothing, and should not wait for it at a cold start. */
  private async connect(): Promise<{ client: v1.PublisherClient; project: string }> {
    try {
      const { PubSub, v1 } = await import('@google-cloud/pubsub');
      const pubsub = new PubSub({ projectId: this.project });
      const options = { ...(await pubsub.getClientConfig()), ...RECONNECT_SOON };
      const client = new v1.PublisherClient(options as ConstructorParameters<typeof v1.PublisherClient>[0]);
      return { client, project: pubsub.projectId };
    } catch (error) {
      this.connection = undefined;
      throw error;
    }
  }
}
