import { isDeeperThan, isObject, parseJson, type Json, type JsonObject } from '../../core/json.ts';
import { LIMITS } from '../../core/limits.ts';
import { parentTopic } from '../../core/readings/topics.ts';

// These bound the memory that a busy broker can take.
const MOST_TOPICS = 20_000;
const MOST_PAYLOADS_PER_TOPIC = 100;
const MOST_CHARACTERS = 50_000_000;

/** The messages that `init` heard. A topic keeps several payloads, because several devices may share it. */
export class HeardMessages {
  private readonly texts = new Map<string, string[]>();
  private characters = 0;

  add(topic: string, text: string): void {
    if (isDeeperThan(parseJson(text), LIMITS.nesting)) return;
    const known = this.texts.get(topic) ?? [];
    if (known.length === 0 && this.texts.size >= MOST_TOPICS) return;
    const kept = [...known.filter((other) => other !== text), text].slice(-MOST_PAYLOADS_PER_TOPIC);
    // With little room left, a topic still gets its latest payload.
    const fitting = this.characters > MOST_CHARACTERS / 2 ? [text] : kept;
    const growth = lengthOf(fitting) - lengthOf(known);
    if (this.characters + growth > MOST_CHARACTERS) return;
    this.characters += growth;
    this.texts.set(topic, fitting);
  }

  forget(topic: string): void {
    this.characters -= lengthOf(this.texts.get(topic) ?? []);
    this.texts.delete(topic);
  }

  has(topic: string): boolean {
    return this.texts.has(topic);
  }

  /** In alphabetical order, so that the same broker gives the same config. */
  topics(): string[] {
    return [...this.texts.keys()].sort();
  }

  /** The last payload on a topic: its JSON, or else its text. */
  latest(topic: string): Json | undefined {
    const text = this.texts.get(topic)?.at(-1);
    return text === undefined ? undefined : (parseJson(text) ?? text);
  }

  /** The payloads on a topic that were JSON objects, oldest first. */
  objects(topic: string): JsonObject[] {
    return (this.texts.get(topic) ?? []).map(parseJson).filter(isObject);
  }
}

function lengthOf(texts: string[]): number {
  return texts.reduce((sum, { length }) => sum + length, 0);
}

/** Whether a topic is one of these, or lies below one. */
export function isWithin(roots: ReadonlySet<string>, topic: string): boolean {
  for (let level = topic; level !== ''; level = parentTopic(level)) if (roots.has(level)) return true;
  return false;
}
