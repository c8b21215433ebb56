// A wiring as a binding again: to print, and to save for editing.
import { formatClockRate, type WrittenBinding } from '@hdmi-lab/design';
import { defined } from './ports';
import type { Wiring } from './wiring';

export function bindingOf({
  role,
  clocks,
  resets,
  set,
  follow,
  unbound,
  link,
  video,
  audio,
  packets,
  ddc,
  cec,
  arc,
}: Wiring): WrittenBinding {
  const unlessEmpty = <Section extends object>(section: Section): Section | undefined =>
    Object.keys(section).length > 0 ? section : undefined;
  return defined({
    role,
    clocks: Object.fromEntries(
      clocks.map(({ reference, rate, written }) => [reference, written ?? formatClockRate(rate)]),
    ),
    resets: unlessEmpty(resets),
    link,
    video,
    audio,
    packets: packets || undefined,
    ddc: ddc || undefined,
    cec: cec || undefined,
    arc: arc || undefined,
    follow: unlessEmpty(follow),
    set: unlessEmpty({ ...Object.fromEntries(unbound.map(({ reference }) => [reference, 0])), ...set }),
  });
}
