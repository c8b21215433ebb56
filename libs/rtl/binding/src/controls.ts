// The inputs that are left when the link, the picture, the sound and the clocks are bound.
import type { Binding, ModeFact } from '@hdmi-lab/design';
import { bitsIn, isOneBit, type FreePorts } from './ports';

export interface Controls extends Pick<Binding, 'resets' | 'set' | 'follow'> {
  /** Resets whose names do not tell their polarity. */
  readonly unsureResets: readonly string[];
  /** Inputs of which nothing is known. They are held at 0. */
  readonly unbound: readonly { readonly reference: string; readonly bits: number }[];
}

const RESET = /rst|reset|(^|_)(a|s)?(clr|clear|res|por)(_?n)?$/;
const ACTIVE_LOW = /(rst|reset|clr|res)_?((n|b|l|ni)$|n_)|_n$|(^|_)n_?a?(rst|reset)/;
const BUTTON = /btn|button|key|(^|_)(sw|pb)|cpu_reset$/;
const ENABLE =
  /(^|_)(en|ena|enable|enabled|oe|ce|locked|lock|ready|run|hdmi|hdmi_mode|is_hdmi|hdmi_not_dvi|power_?good)$|clk_?en$|^(en|enable)_/;
const NOT_ENABLE =
  /(^|_)(wr|write|rd|read|reg|cfg|test|debug|dvi|mute|bypass|dat|aux|island|terc4?|pattern|scrambl\w*)(_|$)/;
const flagNamed = (word: string): RegExp => new RegExp(`(^|_)(${word})(_?(audio|mode|en|ena|enable|on|sel))?$`);
const FACTS: readonly (readonly [ModeFact, RegExp])[] = [
  ['vic', /(^|_)(vic|video_?(id_?)?code)$/],
  ['aspect', /(^|_)aspect(_ratio)?$/],
  ['repeats', /pix(el)?_?rep(eat|etition)?$/],
  ['format', /avi_y$|(pix(el)?|colou?r)_?(format|fmt)$/],
  ['hSyncPolarity', /(^|_)h_?s?(ync)?_?pol(arity)?$/],
  ['vSyncPolarity', /(^|_)v_?s?(ync)?_?pol(arity)?$/],
  ['scrambled', flagNamed('(de)?scrambl(e|ed|er|ing)')],
  ['clockRatio40', flagNamed('(clk|clock)_?ratio(_?40)?')],
  ['notPcm', flagNamed('no[nt]_?(l?pcm|audio)|compressed')],
  ['hbr', flagNamed('hbr')],
  ['oneBit', flagNamed('one_?bit|dsd(?=_(en|mode|sel))')],
];

export function bindControls(free: FreePorts, binding: Binding): Controls {
  const [resets, set, follow] = [{ ...binding.resets }, { ...binding.set }, { ...binding.follow }];
  const unsureResets: string[] = [];
  const unbound: Controls['unbound'][number][] = [];
  for (const port of free.find('in')) {
    const { reference, name, elements } = port;
    const [fact] = FACTS.find(([, pattern]) => pattern.test(name)) ?? [];
    if (isOneBit(port) && RESET.test(name) && !/burst|first/.test(name)) {
      resets[reference] = ACTIVE_LOW.test(name) ? 'low' : 'high';
      if (BUTTON.test(name) && !ACTIVE_LOW.test(name)) unsureResets.push(reference);
    } else if (fact) follow[reference] = fact;
    else if (isOneBit(port) && ENABLE.test(name) && !NOT_ENABLE.test(name)) set[reference] = 1;
    else if (!elements.some(({ defaultValue = '0' }) => defaultValue !== '0'))
      unbound.push({ reference, bits: bitsIn(port) });
  }
  return { resets, set, follow, unsureResets, unbound };
}
