import * as z from 'zod';
import { values } from '../../cloud/collection.ts';
import { DAY, HOUR, type Duration, type Instant } from '../../core/duration.ts';
import { dayOf, type Bucket, type DaySummary } from '../../core/readings/summary.ts';
import type { SummaryPoint } from '../../core/wire.ts';
import { deviceId, optional, time } from '../arguments.ts';
import { encode } from '../encode.ts';
import { findEntry } from '../feeds/catalog.ts';
import { firstValue } from '../feeds/feed.ts';
import { singleAnswer } from '../subscriptions/single-answer.ts';
import { withBody, type RequestKind } from './request.ts';

const HOURLY_UP_TO = 45 * DAY;

/** The hours that overlap the range, gathered into steps. `days` is oldest first. */
function series(days: DaySummary[], from: Instant, to: Instant, step: Duration): Record<string, SummaryPoint[]> {
  const fields = new Map<string, Map<Instant, Bucket>>();
  for (const { day, fields: all } of days) {
    for (const [name, hours] of Object.entries(all)) {
      for (const [hour, [min, max, sum, count]] of Object.entries(hours)) {
        const start = day + Number(hour) * HOUR;
        if (start + HOUR <= from || start >= to) continue;
        const at = Math.floor(start / step) * step;
        const points = fields.get(name) ?? new Map<Instant, Bucket>();
        const [low, high, total, counted] = points.get(at) ?? [min, max, 0, 0];
        fields.set(name, points.set(at, [Math.min(low, min), Math.max(high, max), total + sum, counted + count]));
      }
    }
  }
  const toPoint = ([at, [min, max, sum, count]]: [Instant, Bucket]): SummaryPoint => [at, min, max, sum / count];
  return Object.fromEntries([...fields].map(([name, points]) => [name, [...points].map(toPoint)]));
}

/** Reads one document for each day. */
export const summary: RequestKind = ({ store, catalog }) =>
  withBody(z.object({ deviceId, from: time, to: optional(time) }), ({ deviceId, from, to }) => ({
    subject: { deviceId, range: `${from}-${to}` },
    subscribe: singleAnswer(async () => {
      const { key, today } = findEntry(await firstValue(catalog), deviceId).device ?? {};
      const end = to ?? Date.now();
      const found = key === undefined ? [] : await store.summaries.find('ofDevice', [key, dayOf(from), dayOf(end)]);
      const days = values(found).filter(({ day }) => day !== today?.day);
      if (today) days.push(today);
      days.sort((a, b) => a.day - b.day);
      const step = end - from < HOURLY_UP_TO + HOUR ? HOUR : DAY;
      return encode('SUMMARY_MESSAGE', { deviceId, from, step, fields: series(days, from, end, step) });
    }),
  }));
