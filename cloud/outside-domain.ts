// The Functions Framework runs each request in a Node domain, which turns a stray exception into a failed request.
// A domain is entered and left again around every promise, and Google's clients make dozens of promises for one call.
import type { Domain } from 'node:domain';

/**
 * Starts a call to one of Google's clients outside the request's domain, which makes it much cheaper. The caller's own
 * code stays inside, and a failure of the call rejects as usual. Only an exception that the client throws apart from
 * any call ends the process, and Pub/Sub then delivers its messages to a new one with new clients.
 */
export function outsideDomain<T>(call: () => Promise<T>): Promise<T> {
  const { domain } = process as { domain?: Domain | null };
  domain?.exit();
  try {
    return call();
  } finally {
    domain?.enter();
  }
}
