// A tree of devices on one CEC line, from power-up through a list of user actions.
import { LabError } from '@hdmi-lab/errors';
import { suggest } from '@hdmi-lab/phrasing';
import { createEdidRom } from '../ddc/edid-rom';
import { readEdid } from '../ddc/read-edid';
import { withPhysicalAddress } from '../edid/build-edid';
import { builtInEdid } from '../edid/built-in-edids';
import { toHex } from '../edid/bytes';
import { parseEdid } from '../edid/parse-edid';
import {
  addressOfInput,
  formatPhysicalAddress,
  isSourceAddress,
  NO_PHYSICAL_ADDRESS,
  parsePhysicalAddress,
} from '../edid/physical-address';
import type { ArmedFault, SidebandFinding } from '../faults';
import { ArcControl } from '../heac/arc-control';
import { heacHistoryOf, type HeacHistory } from '../heac/heac-history';
import { HecControl } from '../heac/hec-control';
import { createCecBus, type FrameAttempt } from './cec-bus';
import { CecDevice, UNREGISTERED, type CecDeviceType } from './cec-device';
import { BROADCAST, type Pulse } from './cec-line';
import { messageNameOf } from './opcodes';

export interface CecDeviceSettings {
  readonly name: string;
  readonly type: CecDeviceType;
  /** The device that its output is plugged into. Only the root has none. */
  readonly into?: string;
  /** Which input of that device, from 1. The default is the first that is free. */
  readonly input?: number;
  readonly power?: 'on' | 'standby';
  /** Whether it has an end of the audio return channel, and whether it carries the Ethernet channel. */
  readonly arc?: boolean;
  readonly hec?: boolean;
}

/** `timeUs` counts from when every device has its address. */
export type CecAction = { readonly timeUs: number; readonly device: string } & (
  | { readonly type: 'one-touch-play' | 'start-arc' | 'end-arc' | 'hec-discover' }
  | { readonly type: 'hec-activate' | 'hec-deactivate'; readonly to: string }
  | { readonly type: 'standby'; readonly to?: string }
  | { readonly type: 'select-input'; readonly input: number }
  | { readonly type: 'set-stream-path'; readonly to: string }
  | { readonly type: 'send'; readonly to?: string; readonly bytes: readonly number[] }
);

export interface CecSettings {
  readonly devices: readonly CecDeviceSettings[];
  readonly actions?: readonly CecAction[];
  /** The root's EDID, which each repeater hands on with its own addresses. */
  readonly edid?: Uint8Array;
  readonly faults?: readonly ArmedFault[];
}

export interface CecHistory {
  readonly devices: readonly {
    readonly name: string;
    readonly physicalAddress: string;
    readonly logicalAddress: number;
    readonly power: 'on' | 'standby';
    readonly selectedInput: number | null;
  }[];
  readonly activeSource: string | null;
  /** The device at the end of the selected inputs, if it and all on the way are on. */
  readonly onScreen: string | null;
  /** When the addresses were settled, and the actions' time began. */
  readonly settledUs: number;
  readonly frames: readonly (Omit<FrameAttempt, 'bytes'> & { readonly bytes: string; readonly message: string })[];
  readonly inputChanges: readonly { readonly device: string; readonly timeUs: number; readonly input: number }[];
  readonly pulses: readonly Pulse[];
  /** Where any device has a part of it. */
  readonly heac?: HeacHistory;
  readonly findings: readonly SidebandFinding[];
}

const INPUTS = Array.from({ length: 15 }, (_, index) => index + 1);

interface Placed {
  readonly device: CecDevice;
  readonly inputs: ReadonlyMap<number, Placed>;
}

function refuse(message: string): never {
  throw new LabError('input', `cec: ${message}`);
}

function assignInputs(parent: string, all: readonly CecDeviceSettings[]): Map<number, CecDeviceSettings> {
  const children = all.filter(({ into }) => into === parent);
  const free = INPUTS.filter((input) => !children.some((child) => child.input === input));
  const inputs = new Map<number, CecDeviceSettings>();
  for (const child of children) {
    const input = child.input ?? free.shift() ?? refuse(`"${parent}" has more than ${INPUTS.length} inputs`);
    if (inputs.has(input)) refuse(`input ${input} of "${parent}" is used twice`);
    inputs.set(input, child);
  }
  return inputs;
}

/** Each device learns its address as a real one does: by reading the EDID that its parent offers on that input. */
function place(own: CecDeviceSettings, address: number, edid: Uint8Array | undefined, settings: CecSettings): Placed {
  const inputs = new Map<number, Placed>();
  for (const [input, child] of assignInputs(own.name, settings.devices)) {
    const rom = edid && createEdidRom(withPhysicalAddress(edid, addressOfInput(address, input)));
    const { bytes } = readEdid(() => rom, 0);
    const learned = parsePhysicalAddress((bytes && parseEdid(bytes).hdmiBlock?.physicalAddress) ?? 'f.f.f.f');
    inputs.set(input, place(child, isSourceAddress(learned) ? learned : NO_PHYSICAL_ADDRESS, bytes, settings));
  }
  const firstInput = inputs.size > 0 ? Math.min(...inputs.keys()) : 0;
  const device = new CecDevice(own.name, own.type, address, own.power ?? 'on', firstInput);
  if (own.arc) device.arc = new ArcControl(device);
  if (own.hec) device.hec = new HecControl(device);
  return { device, inputs };
}

function devicesOf({ device, inputs }: Placed): CecDevice[] {
  return [device, ...[...inputs.values()].flatMap(devicesOf)];
}

function shownBy({ device, inputs }: Placed): string | null {
  const selected = inputs.get(device.selectedInput);
  if (device.power === 'standby') return null;
  return inputs.size === 0 ? device.name : selected ? shownBy(selected) : null;
}

function buildTree(settings: CecSettings): Placed {
  const names = settings.devices.map(({ name }) => name);
  for (const [index, { name, into }] of settings.devices.entries()) {
    if (names.indexOf(name) !== index) refuse(`two devices are named "${name}"`);
    if (into !== undefined && !names.includes(into)) refuse(`no device is named "${into}".${suggest(into, names)}`);
  }
  const roots = settings.devices.filter(({ into }) => into === undefined);
  if (roots.length !== 1) refuse(`exactly one device must be plugged into no other, but ${roots.length} are`);
  const tree = place(roots[0], 0, settings.edid ?? builtInEdid('tv-1080p'), settings);
  if (devicesOf(tree).length < names.length) refuse('some devices are plugged into each other in a loop');
  return tree;
}

function perform(action: CecAction, timeUs: number, devices: readonly CecDevice[]): void {
  const names = devices.map(({ name }) => name);
  const find = (name: string): CecDevice =>
    devices[names.indexOf(name)] ?? refuse(`no device is named "${name}".${suggest(name, names)}`);
  const addressOf = (name: string | undefined): number => (name === undefined ? BROADCAST : find(name).logicalAddress);
  const device = find(action.device);
  const lacks = (what: string): never => refuse(`"${device.name}" has no ${what}`);
  switch (action.type) {
    case 'start-arc':
    case 'end-arc':
      return (device.arc ?? lacks('audio return channel')).request(timeUs, action.type === 'start-arc');
    case 'hec-discover':
      return (device.hec ?? lacks('Ethernet channel')).discover(timeUs);
    case 'hec-activate':
    case 'hec-deactivate': {
      const hec = device.hec ?? lacks('Ethernet channel');
      if (action.to === device.name) refuse(`a channel from "${device.name}" needs another device as its other end`);
      return hec[action.type === 'hec-activate' ? 'activate' : 'deactivate'](timeUs, find(action.to).physicalAddress);
    }
    case 'one-touch-play':
      return device.oneTouchPlay(timeUs);
    case 'standby':
      return device.sendStandby(timeUs, addressOf(action.to));
    case 'select-input':
      if (device.selectedInput === 0) refuse(`"${device.name}" has no input to select`);
      return device.selectInput(timeUs, action.input);
    case 'set-stream-path':
      return device.setStreamPath(timeUs, find(action.to).physicalAddress);
    case 'send':
      return device.send(timeUs, addressOf(action.to), ...action.bytes);
  }
}

function addressFindings(devices: readonly CecDevice[], timeUs: number): SidebandFinding[] {
  return devices.flatMap(({ name, type, physicalAddress, logicalAddress }): SidebandFinding[] => {
    const finding = { rule: 'cec.address', severity: 'error', timeUs } as const;
    if (physicalAddress === NO_PHYSICAL_ADDRESS) {
      return [{ ...finding, message: `${name} found no physical address in the EDID that it read` }];
    }
    if (logicalAddress === UNREGISTERED) {
      const message = `${name} found no free logical address, and stays unregistered`;
      return type === 'switch' ? [] : [{ ...finding, rule: 'cec.unregistered', severity: 'warning', message }];
    }
    const first = devices.find((other) => other.logicalAddress === logicalAddress)?.name;
    return first === name ? [] : [{ ...finding, message: `${first} and ${name} both took address ${logicalAddress}` }];
  });
}

export function simulateCec(settings: CecSettings): CecHistory {
  const tree = buildTree(settings);
  const devices = devicesOf(tree);
  const bus = createCecBus(devices, settings.faults ?? []);
  for (const device of devices) device.allocate(0);
  bus.runUntil(Infinity);

  const settledUs = bus.attempts.at(-1)?.endUs ?? 0;
  for (const action of (settings.actions ?? []).toSorted((a, b) => a.timeUs - b.timeUs)) {
    bus.runUntil(settledUs + action.timeUs);
    perform(action, settledUs + action.timeUs, devices);
  }
  bus.runUntil(Infinity);

  const usesHeac = devices.some(({ arc, hec }) => arc ?? hec);
  const { heac, findings } = heacHistoryOf(devices, settings.faults ?? []);
  return {
    devices: devices.map(({ name, physicalAddress, logicalAddress, power, selectedInput }) => ({
      ...{ name, physicalAddress: formatPhysicalAddress(physicalAddress), logicalAddress, power },
      selectedInput: selectedInput || null,
    })),
    activeSource: devices.find(({ isActiveSource }) => isActiveSource)?.name ?? null,
    onScreen: tree.inputs.size > 0 ? shownBy(tree) : null,
    settledUs,
    frames: bus.attempts.map((sent) => ({
      ...sent,
      bytes: toHex(sent.bytes, ':'),
      message: messageNameOf(sent.bytes, usesHeac),
    })),
    inputChanges: devices.flatMap(({ name, inputChanges }) =>
      inputChanges.map((change) => ({ device: name, ...change })),
    ),
    pulses: bus.pulses,
    ...(usesHeac && { heac }),
    findings: [...bus.findings, ...findings, ...addressFindings(devices, settledUs)].sort(
      (a, b) => a.timeUs - b.timeUs,
    ),
  };
}
