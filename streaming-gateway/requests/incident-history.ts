import * as z from 'zod';
import { values } from '../../cloud/collection.ts';
import { time } from '../arguments.ts';
import { encode } from '../encode.ts';
import { singleAnswer } from '../subscriptions/single-answer.ts';
import { incidentView, pageOf } from '../views.ts';
import { withBody, type RequestKind } from './request.ts';

const PAGE = 30;

export const incidentHistory: RequestKind = ({ store }) =>
  withBody(z.object({ before: time }), ({ before }) => ({
    subject: { range: String(before) },
    subscribe: singleAnswer(async () => {
      // The page is enlarged only if all of its incidents opened in the same millisecond, since paging by time could
      // not get past them.
      for (let size = PAGE; ; size *= 4) {
        const found = await store.incidents.find('openedBefore', [before], { limit: size + 1 });
        const all = values(found);
        const incidents = pageOf(all, size).map(incidentView);
        const more = all.length > size;
        if (incidents.length > 0 || !more) return encode('INCIDENT_HISTORY_MESSAGE', { before, incidents, more });
      }
    }),
  }));
