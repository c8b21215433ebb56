import { setTimeout as sleep } from 'node:timers/promises';
import { TICK_MS } from '@hdmi-lab/settings';
import type { RequestError, StoreCondition, StoreGauge } from '@hdmi-lab/platform';
import { openKeyValue } from './bucket';
import { explainFailure, storeIsFull, type Session } from './session';

/** No new work is taken beyond this share of the limit, so that the rest can hold what was accepted. */
const FULL_SHARE = 0.9;
const MEASURE_EVERY_MS = 4 * TICK_MS;
/** One failure may be no more than an election in a cluster. */
const FAILURES_TO_REPORT = 3;

const PROBE = { bucket: 'hdmilab-results', key: 'probe' };

const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

/** `limitBytes` is the broker's max_file_store, which it does not tell its clients; 0 if that is not known. */
export async function startStoreGauge(session: Session, limitBytes: number): Promise<StoreGauge> {
  const { bus, manager, replicas } = session;
  const kv = await openKeyValue(session, PROBE.bucket);
  let provenAtFailures = -1;
  let condition: StoreCondition = { usedBytes: 0, limitBytes, problem: '' };
  let misses = 0;
  let fault: Error | undefined;
  const refusalOf = (bytes: number): RequestError | undefined => {
    const { usedBytes, limitBytes } = condition;
    const isFull = limitBytes > 0 && usedBytes + bytes > FULL_SHARE * limitBytes;
    return isFull ? storeIsFull(`${megabytes(usedBytes)} of ${megabytes(limitBytes)}`) : undefined;
  };

  /** The broker's true limit may be lower than the one given, so after any failure a write must succeed. */
  async function proveWritable(): Promise<void> {
    const { failures } = session;
    if (failures === provenAtFailures) return;
    await kv.put(PROBE.key, new Uint8Array());
    await manager.streams.purge(`KV_${PROBE.bucket}`, { filter: `$KV.${PROBE.bucket}.${PROBE.key}` });
    provenAtFailures = failures;
  }

  async function measure(): Promise<void> {
    try {
      const { storage, limits } = await manager.getAccountInfo();
      const known = [limitBytes, limits.max_storage / replicas].filter((bytes) => bytes > 0);
      condition = {
        ...condition,
        usedBytes: Math.round(storage / replicas),
        limitBytes: known.length > 0 ? Math.floor(Math.min(...known)) : 0,
      };
      await proveWritable();
      [fault, misses] = [refusalOf(0), 0];
    } catch (error) {
      if (bus.isConnected && ++misses >= FAILURES_TO_REPORT) fault = explainFailure(error);
    }
    condition = { ...condition, problem: fault?.message ?? '' };
  }

  await measure();
  void (async () => {
    while (!bus.isClosed) await sleep(MEASURE_EVERY_MS, null, { ref: false }).then(measure);
  })();
  return {
    get condition() {
      return condition;
    },
    checkRoomFor(bytes) {
      const refusal = fault ?? refusalOf(bytes);
      if (refusal) throw refusal;
    },
  };
}
