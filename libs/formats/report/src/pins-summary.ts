import { plural } from '@hdmi-lab/phrasing';
import type { Report } from '@hdmi-lab/verdict';

/** The rest of a long conversation is in the JSON. */
const MAX_ROWS = 24;
const MAX_SHOWN_DIGITS = 16;

const at = (timeUs: number): string => `${(timeUs / 1000).toFixed(3).padStart(11)} ms  `;

function* listed<T>(items: readonly T[], count: number, describe: (item: T) => string): Generator<string> {
  yield* items.slice(0, MAX_ROWS).map(describe);
  if (count > MAX_ROWS) yield `${' '.repeat(at(0).length)}and ${count - MAX_ROWS} more`;
}

export function* pinRows({ ddc, cec, hpd, arc }: NonNullable<Report['pins']>): Generator<string> {
  if (ddc) {
    const edid = ddc.edid === null ? '' : `; ${ddc.edid.length / 2} bytes of EDID`;
    yield `DDC: ${ddc.accessCount} ${ddc.accessCount === 1 ? 'read or write' : 'reads and writes'}${edid}${ddc.hdcp ? `; HDCP ${ddc.hdcp} authentication` : ''}`;
    yield* listed(ddc.accesses, ddc.accessCount, ({ timeUs, direction, meaning, data }) => {
      const shown = data.length > MAX_SHOWN_DIGITS ? plural(data.length / 2, 'byte') : data;
      return `${at(timeUs)}${direction.padEnd(6)}${meaning}${shown && `: ${shown}`}`;
    });
  }
  if (cec) {
    yield `CEC: ${plural(cec.frameCount, 'frame')}`;
    yield* listed(
      cec.frames,
      cec.frameCount,
      ({ startUs, message, bytes, outcome }) =>
        `${at(startUs)}${message} (${bytes})${outcome === 'ok' ? '' : `, ${outcome}`}`,
    );
  }
  if (hpd) yield `HPD: ${plural(hpd.pulses, 'pulse')}`;
  if (arc) yield `ARC: ${plural(arc.frames, 'frame')}${arc.sampleRateHz === null ? '' : ` at ${arc.sampleRateHz} Hz`}`;
  yield '';
}
