// A rule's step reads its state, its devices and the shared documents side by side. One request for all of them is
// quicker than one each, and shows them as they were at one moment.
import type { DocumentReference, DocumentSnapshot, Firestore } from '@google-cloud/firestore';
import { outsideDomain } from './outside-domain.ts';

interface Batch {
  references: DocumentReference[];
  snapshots: Promise<DocumentSnapshot[]>;
}

const gathering = new WeakMap<Firestore, Batch>();

function startBatch(firestore: Firestore): Batch {
  const references: DocumentReference[] = [];
  const snapshots = Promise.resolve().then(() => {
    gathering.delete(firestore);
    return outsideDomain(() => firestore.getAll(...references));
  });
  gathering.set(firestore, { references, snapshots });
  return { references, snapshots };
}

/** Reads documents in one request with all others that are asked for before the caller next waits. */
export async function readTogether(firestore: Firestore, wanted: DocumentReference[]): Promise<DocumentSnapshot[]> {
  const { references, snapshots } = gathering.get(firestore) ?? startBatch(firestore);
  const first = references.length;
  references.push(...wanted);
  return (await snapshots).slice(first, first + wanted.length);
}
