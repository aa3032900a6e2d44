// The file that the Functions Framework loads.
import { runBundle } from './run-bundle.ts';

const { exports: bundled, script } = runBundle(__dirname);

export const { ingest, alert, forecast, tick } = bundled;
/** Whether V8 accepted the code cache. */
export const startedFromCache = script.cachedDataRejected === false;
