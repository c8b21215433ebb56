// A platform in memory, on which the controller's and the workers' logic runs with no broker.
import { RequestError } from './request-error';
import { readTimeouts } from '@hdmi-lab/settings';
import { blobRefOf, DamagedBlobError } from './store';

const ignore = () => undefined;
export const log = { debug: ignore, info: ignore, warn: ignore, error: ignore, fatal: ignore, child: () => log };
export const KEEP_ALL = { ageMs: Infinity, count: Infinity, bytes: Infinity };
export const SOON = { timeout: 30_000, interval: 10 };

function createBucket(checkRoom) {
  const map = new Map();
  const put = async (key, value) => void (checkRoom(), map.set(key, value));
  return {
    map,
    put,
    putIfAbsent: async (key, value) => (map.has(key) ? undefined : put(key, value)),
    get: async (key) => map.get(key),
    values: async () => [...map.values()],
    async remove(pattern) {
      for (const key of map.keys())
        if (pattern.endsWith('>') ? key.startsWith(pattern.slice(0, -1)) : key === pattern) map.delete(key);
    },
  };
}

function createBlobs(bucket) {
  const get = async (ownerId, { sha256 }) =>
    (await bucket.get(`${ownerId}.${sha256}`)) ?? Promise.reject(new DamagedBlobError(ownerId));
  return {
    map: bucket.map,
    get,
    put: (ownerId, bytes) => bucket.put(`${ownerId}.${blobRefOf(bytes).sha256}`, bytes).then(() => blobRefOf(bytes)),
    read: async function* (ownerId, blob) {
      yield await get(ownerId, blob);
    },
    removeAll: (ownerId) => bucket.remove(`${ownerId}.>`),
  };
}

function createQueue() {
  const queues = new Map();
  const of = (id) => queues.get(id) ?? queues.set(id, new Map()).get(id);
  return {
    queues,
    add: async (id, firstCase, data) => void of(id).set(firstCase, { data, deliveries: 0, dueMs: 0 }),
    list: async (id) => new Set(of(id).keys()),
    async take(id) {
      const [firstCase, entry] = [...(queues.get(id) ?? [])].find(([, { dueMs }]) => dueMs <= Date.now()) ?? [];
      if (!entry) return undefined;
      entry.dueMs = Infinity;
      return {
        data: entry.data,
        isRedelivered: entry.deliveries++ > 0,
        renew: ignore,
        finish: () => queues.get(id)?.delete(firstCase),
        giveBack: (delayMs = 0) => (entry.dueMs = Date.now() + delayMs),
      };
    },
    remove: async (id) => void queues.delete(id),
    keepOnly: async (ids) => queues.forEach((_, id) => ids.includes(id) || queues.delete(id)),
  };
}

/** Writes fail while `disk.isFull`. `close` closes every bus that `connect` gave. */
export function createMemoryPlatform(env = {}) {
  const [listeners, buses, disk] = [new Set(), [], { isFull: false }];
  const checkRoom = () => {
    if (disk.isFull) throw new RequestError('full', 'the store is full');
  };
  const on = (subject) => [...listeners].filter((listener) => listener.subject === subject && listener.bus.isConnected);

  function connect() {
    const listen = (subject, take) => {
      const listener = { subject, take, bus };
      listeners.add(listener);
      return () => listeners.delete(listener);
    };
    const bus = {
      timeouts: readTimeouts(env),
      isConnected: true,
      isClosed: false,
      listen,
      answer: listen,
      publish(subject, data) {
        const copy = new Uint8Array(data);
        if (bus.isConnected) setImmediate(() => on(subject).forEach(({ take }) => take(copy)));
      },
      request: async (subject, data) => on(subject)[0]?.take(data) ?? Promise.reject(new Error('no responders')),
      close: async () => void Object.assign(bus, { isConnected: false, isClosed: true }),
    };
    buses.push(bus);
    return bus;
  }

  const [runs, campaigns, results, inputs, outputs] = Array.from({ length: 5 }, () => createBucket(checkRoom));
  return {
    connect,
    disk,
    store: { runs, campaigns, results, inputs: createBlobs(inputs), outputs: createBlobs(outputs) },
    queue: createQueue(),
    gauge: { condition: { usedBytes: 0, limitBytes: 0, problem: '' }, checkRoomFor: checkRoom },
    close: () => buses.forEach((bus) => bus.close()),
  };
}
