import type { Hearing } from '../far-end';
import type { Stimulus } from '../request';
import type { Session } from '../session';
import type { Settings } from '../settings';
import { openDevice } from './design-device';
import { wireOf } from './wire';

/**
 * A talk on CEC outlasts many frames, so a receiver's slow pins are heard in a run of their own, whose picture is not
 * judged. Undefined for a design without such pins.
 */
export async function listen(session: Session, settings: Settings, scenario: Stimulus): Promise<Hearing | undefined> {
  const { main, request, hooks } = session;
  if (!main.wiring.cec && !main.wiring.arc) return undefined;
  hooks.onStep?.('listening to CEC and the audio return channel');
  const device = await openDevice(session, main, settings, scenario);
  const job = { scenario: { ...scenario, faults: [], expect: undefined }, files: request.files };
  let isFirst = true;
  const goesOn = (): boolean => !device.ending && (isFirst || device.farEnd.isListening);
  for (; goesOn(); isFirst = false)
    for (const words of wireOf(job)) {
      hooks.signal?.throwIfAborted();
      await device.feed(words);
      device.skip();
      if (!goesOn()) break;
    }
  session.stopRuns();
  return device.farEnd.finish();
}
