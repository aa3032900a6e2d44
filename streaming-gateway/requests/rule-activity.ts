import { values } from '../../cloud/collection.ts';
import { noticeOf } from '../../core/delivery.ts';
import { DAY, MINUTE, type Instant } from '../../core/duration.ts';
import type { Incident, OutboxMessage } from '../../core/records.ts';
import type { RuleActivity } from '../../core/wire.ts';
import { encode } from '../encode.ts';
import { singleAnswer } from '../subscriptions/single-answer.ts';
import { withoutBody, type RequestKind } from './request.ts';

const PERIOD = 30 * DAY;
/** Counting reads every incident and message of the period, so one count serves all clients for this long. */
const REUSE_FOR = 10 * MINUTE;
/** Of incidents, and of messages, only this many of the newest are read. */
const MOST_READ = 10_000;

/** A message counts once, however many people got it. One that was replaced before it went out does not count. */
function countByRule(incidents: Incident[], messages: OutboxMessage[]): RuleActivity[] {
  const counts = new Map<string, RuleActivity>();
  const add = (id: string, what: 'incidents' | 'messages'): void => {
    const activity = counts.get(id) ?? { id, incidents: 0, messages: 0 };
    counts.set(id, { ...activity, [what]: activity[what] + 1 });
  };
  for (const { rule } of incidents) add(rule, 'incidents');
  const told = messages.filter(({ status }) => status !== 'skipped');
  const ruleByNotice = new Map(told.map((message) => [noticeOf(message), message.rule]));
  for (const rule of ruleByNotice.values()) if (rule !== undefined) add(rule, 'messages');
  return [...counts.values()];
}

export const ruleActivity: RequestKind = ({ store, now }) => {
  let last: { at: Instant; data: Buffer } | undefined;
  const count = async (): Promise<Buffer> => {
    const at = now();
    if (last && at - last.at < REUSE_FOR) return last.data;
    const from = at - PERIOD;
    const [incidents, messages] = await Promise.all([
      store.incidents.find('openedSince', [from], { limit: MOST_READ }),
      store.outbox.find('createdSince', [from], { limit: MOST_READ }),
    ]);
    const rules = countByRule(values(incidents), values(messages));
    const complete = incidents.length < MOST_READ && messages.length < MOST_READ;
    last = { at, data: encode('RULE_ACTIVITY_MESSAGE', { from, rules, complete }) };
    return last.data;
  };
  return withoutBody(singleAnswer(count));
};
