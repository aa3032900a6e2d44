type Operator = '==' | '<' | '<=' | '>' | '>=' | 'in' | 'array-contains' | 'array-contains-any';

export interface QuerySpec {
  /** The caller gives one value for each, in this order. */
  where?: readonly (readonly [field: string, operator: Operator])[];
  orderBy?: readonly [field: string, direction: 'asc' | 'desc'];
}

/** The field that holds when a document was last written. Live queries ask for a range of it, which needs its index. */
export const WRITTEN_AT = 'writtenAt';

/**
 * Every query Hatchwatch makes, by collection. The emulator answers queries that the cloud would refuse for want
 * of an index, so no other way to query exists and a test checks this table against topology.json.
 */
// prettier-ignore
export const QUERIES = {
  devices: {
    all: {},
    withTopic: { where: [['topics', 'array-contains']] },
    /** Up to 30 addresses. */
    withAnyTopic: { where: [['topics', 'array-contains-any']] },
    ofType: { where: [['type', '==']] },
  },
  readings: {
    /** Device key, then `sortKey` bounds, both exclusive. */
    ofDevice: { where: [['device', '=='], ['sort', '>'], ['sort', '<']], orderBy: ['sort', 'asc'] },
    /** Device key, then a `sortKey`; newest first. */
    ofDeviceBefore: { where: [['device', '=='], ['sort', '<']], orderBy: ['sort', 'desc'] },
    /** Device key, then the last `n` seen. */
    storedAfter: { where: [['device', '=='], ['n', '>']], orderBy: ['n', 'asc'] },
    /** Up to 30 of `changeToken`. */
    withChange: { where: [['changes', 'array-contains-any']] },
    between: { where: [['sort', '>'], ['sort', '<']], orderBy: ['sort', 'asc'] },
  },
  summaries: {
    /** Device key, then the first and last day. */
    ofDevice: { where: [['device', '=='], ['day', '>='], ['day', '<=']], orderBy: ['day', 'asc'] },
  },
  forecasts: {
    between: { where: [['at', '>'], ['at', '<=']], orderBy: ['at', 'asc'] },
    latestAt: { where: [['at', '<=']], orderBy: ['at', 'desc'] },
  },
  rules: {
    all: {},
    due: { where: [['wakeAt', '<=']], orderBy: ['wakeAt', 'asc'] },
    /** The rule states that a change in this shared fact can affect right now. */
    following: { where: [['follows', 'array-contains']] },
  },
  incidents: {
    open: { where: [['open', '==']] },
    openedSince: { where: [['openedAt', '>=']], orderBy: ['openedAt', 'desc'] },
    /** Newest first. */
    openedBefore: { where: [['openedAt', '<']], orderBy: ['openedAt', 'desc'] },
  },
  outbox: {
    latest: { orderBy: ['createdAt', 'desc'] },
    due: { where: [['dueAt', '<=']], orderBy: ['dueAt', 'asc'] },
    createdSince: { where: [['createdAt', '>=']], orderBy: ['createdAt', 'desc'] },
    dueBetween: { where: [['dueAt', '>'], ['dueAt', '<=']], orderBy: ['dueAt', 'asc'] },
    pendingIn: { where: [['lane', '==']] },
    pendingInAny: { where: [['lane', 'in']] },
    /** The pending warnings for the recipient with this digest. */
    warningsFor: { where: [['warns', '==']] },
    /** The messages of one rule instance for which the fallback has yet to be decided. */
    undecidedOf: { where: [['undecided', '==']] },
    ofNotice: { where: [['notice', '==']] },
    ofIncident: { where: [['incident', '==']] },
    /** The messages of the incidents that took over from this one. */
    ofSuccessors: { where: [['firstIncident', '==']] },
    withStamp: { where: [['stamp', '==']] },
  },
  commands: {
    latest: { orderBy: ['createdAt', 'desc'] },
    due: { where: [['dueAt', '<=']], orderBy: ['dueAt', 'asc'] },
    awaiting: { where: [['awaiting', '==']] },
    ofIncident: { where: [['incident', '==']] },
  },
  setAside: {
    latest: { orderBy: ['at', 'desc'] },
    /** Oldest first. */
    upTo: { where: [['at', '<=']], orderBy: ['at', 'asc'] },
    badInput: { where: [['badInput', '==']] },
  },
} as const satisfies Record<string, Record<string, QuerySpec>>;
