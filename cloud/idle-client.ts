import { v1 } from '@google-cloud/firestore';

/** Makes the low-level client that a Store makes on its first request, without connecting. It is for the code cache. */
export function makeIdleFirestoreClient(projectId: string): void {
  new v1.FirestoreClient({ projectId });
}
