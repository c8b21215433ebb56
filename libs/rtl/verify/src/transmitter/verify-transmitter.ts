import { innerLinksOf } from '@hdmi-lab/binding';
import type { Attempt } from '../attempt';
import { refuseUnusedByTransmitter } from '../request';
import type { Session } from '../session';
import { settle, type Answer, type Settings } from '../settings';
import { TransmitterRun } from './run';

async function startsWith(session: Session, settings: Settings): Promise<boolean> {
  const run = new TransmitterRun(session, { ...settings, open: [] });
  await run.run(true);
  return run.hasLink;
}

const hasSound = ({ report }: Attempt): boolean => (report.sinks[0].packetCounts.audioSample ?? 0) > 0;

function holdingStrobe({ main }: Session): Answer {
  const { strobe } = main.wiring.audio || {};
  return {
    ...{ question: 'audioEnable', isStrobeHeld: true, reason: `${strobe} switches the sound on, so it is held high.` },
    guess: [`${strobe} is a switch, or else a strobe that does not work`, '`set` or `audio.strobe` in a binding'],
  };
}

/** Runs a transmitter until a run leaves nothing more to find out. */
export async function verifyTransmitter(session: Session, settings: Settings): Promise<Attempt> {
  refuseUnusedByTransmitter(session.request.stimulus);
  const result = await new TransmitterRun(session, settings).run();
  if ('question' in result) return verifyTransmitter(session, settle(settings, result));

  const { index, laneBits, link, resets, unsureResets } = session.main.wiring;
  const isDead = result.log.has('design.no-link');
  if (isDead && settings.open.includes('resets')) {
    const reason = `The link starts only if ${unsureResets.join(' and ')} is active low.`;
    const flipped = settle(settings, { question: 'resets', flippedResets: unsureResets, reason });
    if (await startsWith(session, flipped)) return verifyTransmitter(session, flipped);
  }

  if (result.log.has('loop.audio') && settings.open.includes('audioEnable')) {
    const held = await verifyTransmitter(session, settle(settings, holdingStrobe(session)));
    if (!held.log.has('loop.audio') || (hasSound(held) && !hasSound(result))) return held;
  }

  const notes = [...result.notes];
  const names = Object.keys(resets);
  if (isDead && names.length > 0 && (await startsWith(session, { ...settings, flippedResets: names })))
    notes.push(
      `The link does start if ${names.join(' and ')} has the other polarity. If that is meant, say so under \`resets\` in a binding.`,
    );
  const [words] = laneBits < 10 ? innerLinksOf(index) : [];
  if (laneBits < 10 && index.bits(link.lanes[0])[0].signal.direction !== 'inner')
    notes.push(
      `The design is run at its pins, which ${isDead ? 'stay still' : 'checks its serializer too'}. Tapping the words before the serializer ` +
        `${isDead ? 'checks the rest' : 'is several times faster'}: ${words ? `try --lanes '${words}'` : 'name them with --lanes'}.`,
    );
  return { ...result, notes };
}
