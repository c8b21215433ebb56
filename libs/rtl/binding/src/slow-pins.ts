// The pins of a cable besides its lanes: DDC, hot plug, CEC and the audio return channel.
import type { Binding, CecBinding, DdcBinding, WireBinding } from '@hdmi-lab/design';
import { KeyError } from '@hdmi-lab/scenario';
import type { Role } from './link';
import { defined, isOneBit, type Direction, type FreePorts, type Port } from './ports';

export interface SlowPins {
  readonly ddc: DdcBinding | false;
  readonly cec: CecBinding | false;
  readonly arc: string | false;
}

/** A board with a socket of each kind names their pins by it. */
const OTHER_SOCKET: Readonly<Record<Role, RegExp>> = { transmitter: /(^|_)(rx|sink)_/, receiver: /(^|_)(tx|source)_/ };

/** A design may have other I2C buses, for which a second match is no reason to ask. */
function takePin(free: FreePorts, role: Role, direction: Direction, wire: string, ending = ''): string | undefined {
  const isOurs = (port: Port): boolean => isOneBit(port) && !OTHER_SOCKET[role].test(port.name);
  const ports = free.find(direction, new RegExp(`${wire}${ending}$`), isOurs);
  const named = ports.filter(({ name }) => /ddc|scdc|hdmi|edid|dvi/.test(name));
  const [port, other] =
    named.length > 0 ? named : ports.filter(({ name }) => name.replace(/^[rt]x_/, '').startsWith(wire));
  return other ? undefined : free.take(port?.reference);
}

function findWire(free: FreePorts, role: Role, wire: string): WireBinding {
  const take = (direction: Direction, ending?: string): string | undefined =>
    takePin(free, role, direction, wire, ending);
  const pin = take('inout');
  if (pin) return { pin };
  const release = take('out', '_(t|oe_?n|tri)');
  const enable = release ? `~${release}` : take('out', '_(oe|en|drive(_?low)?|low|pull(_?(down|low))?)');
  return defined({ enable, out: take('out', '(_tx)?'), in: take('in', '(_rx)?') });
}

/** `takesPins` says whether the design's simulator can drive an `inout`. */
export function bindSlowPins(free: FreePorts, binding: Binding, role: Role, takesPins: boolean): SlowPins {
  const isPulled = (wire: WireBinding): boolean => (wire.pin ? takesPins : !!(wire.enable ?? wire.out));
  const isRead = (wire: WireBinding): boolean => (wire.pin ? takesPins : !!wire.in);

  function bindDdc(stated: DdcBinding): DdcBinding | false {
    const [scl, sda] = (['scl', 'sda'] as const).map((wire) => stated[wire] ?? findWire(free, role, wire));
    if (role === 'receiver') return isRead(scl) && isRead(sda) && { scl, sda };
    const plug = stated.hpd ? undefined : free.find('in', /hpd|hot_?plug/, isOneBit).at(0);
    const hpd = stated.hpd ?? free.take(plug && `${/_n$/.test(plug.name) ? '~' : ''}${plug.reference}`);
    const { hotPlug } = stated;
    if (hotPlug && !hpd)
      throw new KeyError(['ddc', 'hotPlug'], 'No input looks like hot plug detect. Name it as `ddc.hpd`');
    const hasMaster = isPulled(scl) && isPulled(sda);
    return (hasMaster || hpd !== undefined) && defined({ ...(hasMaster && { scl, sda }), hpd, hotPlug });
  }

  function bindCec(stated: CecBinding): CecBinding | false {
    const cec = (stated.pin ?? stated.out ?? stated.enable) ? stated : { ...findWire(free, role, 'cec'), ...stated };
    if (isPulled(cec) && (isRead(cec) || !cec.send)) return cec;
    if (!binding.cec) return false;
    throw new KeyError(
      ['cec'],
      `Name ${takesPins ? 'its `pin`, or ' : ''}its \`out\` or \`enable\`${cec.send ? ', and its `in`' : ''}`,
    );
  }

  return {
    ddc: binding.ddc !== false && bindDdc(binding.ddc ?? {}),
    cec: binding.cec !== false && bindCec(binding.cec ?? {}),
    arc: binding.arc ?? takePin(free, role, 'out', 'arc', '(_(tx|spdif|data|line|p))?') ?? false,
  };
}
