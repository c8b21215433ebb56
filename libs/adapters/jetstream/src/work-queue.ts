// The work queue: one stream, with a consumer for each campaign.
import { TICK_MS } from '@hdmi-lab/settings';
import type { Delivery, WorkQueue } from '@hdmi-lab/platform';
import { AckPolicy, RetentionPolicy } from '@nats-io/jetstream';
import { createInbox, nanos, type Msg } from '@nats-io/nats-core';
import { removeMessages } from './remove-messages';
import { isNotFound, type Session } from './session';

const STREAM = 'hdmilab-chunks';
const ROOT = 'hdmilab.v1.chunks';
/** The broker answers at once, unless it has died, or the consumer has gone. */
const TAKE_TIMEOUT_MS = 1000;

const subjectOf = (campaignId: string): string => `${ROOT}.own.${campaignId}`;

function deliveryOf(message: Msg, { bus }: Session): Delivery {
  const tell = (word: string): void => bus.publish(message.reply ?? '', Buffer.from(word));
  // The subject for answers counts the deliveries, after the names of the stream and the consumer.
  const tokens = (message.reply ?? '').split('.');
  return {
    data: message.data,
    isRedelivered: Number(tokens[tokens.indexOf(STREAM) + 2]) > 1,
    renew: () => tell('+WPI'),
    finish: () => tell('+ACK'),
    giveBack: (delayMs) => tell(delayMs ? `-NAK ${JSON.stringify({ delay: nanos(delayMs) })}` : '-NAK'),
  };
}

export async function openWorkQueue(session: Session): Promise<WorkQueue> {
  const { bus, manager, replicas, insist } = session;
  const { streams, consumers } = manager;
  const client = manager.jetstream();
  await session.ensureStream(STREAM, () =>
    streams.add({
      name: STREAM,
      subjects: [`${ROOT}.>`],
      retention: RetentionPolicy.Workqueue,
      num_replicas: replicas,
    }),
  );
  // With no limit on deliveries, since a message past it would stay in the stream untold. Workers count for each case.
  const limits = { ack_wait: nanos(bus.timeouts.silenceTicks * TICK_MS), max_deliver: -1, max_ack_pending: -1 };
  const unlessGone = (error: unknown): undefined | Promise<never> =>
    isNotFound(error) ? undefined : Promise.reject(error);
  const subjectsUnder = async (prefix: string): Promise<string[]> =>
    Object.keys((await streams.info(STREAM, { subjects_filter: `${prefix}.>` })).state.subjects ?? {});

  async function removeAll(subjects: readonly string[]): Promise<void> {
    for (const subject of subjects) await removeMessages(streams, STREAM, subject);
  }

  async function remove(campaignId: string): Promise<void> {
    await consumers.delete(STREAM, campaignId).catch(unlessGone);
    await removeAll(await subjectsUnder(subjectOf(campaignId)));
  }

  return {
    add: (campaignId, firstCase, chunk) =>
      insist(async () => void (await client.publish(`${subjectOf(campaignId)}.${firstCase}`, chunk))),
    list: (campaignId) =>
      insist(async () => {
        const subjects = await subjectsUnder(subjectOf(campaignId));
        const own = {
          durable_name: campaignId,
          filter_subject: `${subjectOf(campaignId)}.>`,
          ack_policy: AckPolicy.Explicit,
        };
        const info =
          (await consumers.info(STREAM, campaignId).catch(unlessGone)) ??
          (await consumers.add(STREAM, { ...own, ...limits }));
        if (info.num_pending + info.num_ack_pending > 0)
          return new Set(subjects.map((subject) => Number(subject.split('.').at(-1))));
        // The stream and its consumer are saved apart, so a crash can leave messages that would never be delivered.
        await removeAll(subjects);
        return new Set<number>();
      }),
    // The client's own `next` waits a second at the least, which a worker with several queues cannot afford.
    async take(campaignId) {
      const reply = createInbox();
      const answers = bus.connection.subscribe(reply, { max: 1, timeout: TAKE_TIMEOUT_MS });
      bus.connection.publish(`$JS.API.CONSUMER.MSG.NEXT.${STREAM}.${campaignId}`, '{"batch":1,"no_wait":true}', {
        reply,
      });
      for await (const message of answers) return message.reply ? deliveryOf(message, session) : undefined;
      return undefined;
    },
    remove: (campaignId) => insist(() => remove(campaignId)),
    keepOnly: (campaignIds) =>
      insist(async () => {
        const names = [];
        for await (const { name } of consumers.list(STREAM)) names.push(name);
        for (const name of names.filter((other) => !campaignIds.includes(other)))
          await consumers.delete(STREAM, name).catch(unlessGone);
        const isKept = (subject: string): boolean => campaignIds.some((id) => subject.startsWith(`${subjectOf(id)}.`));
        await removeAll((await subjectsUnder(ROOT)).filter((subject) => !isKept(subject)));
      }),
  };
}
