// What the names and values of a design's parameters tell of its link.
import { plainName } from '@hdmi-lab/binding';
import type { Description } from '@hdmi-lab/design';
import { findMode, hTotalOf, modeOfVic, nameMode, vTotalOf, type VideoMode } from '@hdmi-lab/video';
import { likeliestModes } from './likeliest-modes';
import { DEFAULT_MODE } from './request';

type Parameters = Description['parameters'];

export function parameterLike(parameters: Parameters, pattern: RegExp): { name: string; value: number } | undefined {
  const [name, value] =
    Object.entries(parameters).find(([key, found]) => pattern.test(plainName(key)) && Number(found) > 0) ?? [];
  return name === undefined ? undefined : { name, value: Number(value) };
}

/** A parameter may count in hertz, kilohertz or megahertz. */
export const scaledInto = (value: number, least: number): number =>
  value >= least ? Math.round(value) : scaledInto(1000 * value, least);

/** One axis of a raster, as far as it is named. */
interface Side {
  readonly active?: number;
  /** From `hpixels` or `vlines`, which some designs take for the active part and others for the whole. */
  readonly extent?: number;
  readonly front?: number;
  readonly sync?: number;
  readonly back?: number;
}

function sideOf(parameters: Parameters, axis: string, extentName: string): Side {
  const [active, extent, front, sync, back] = [
    '(active|res|visible|display)',
    extentName,
    '(fp|front(_?porch)?)',
    '(sync|sw|pulse)(_?(width|len))?',
    '(bp|back(_?porch)?)',
  ].map((part) => parameterLike(parameters, new RegExp(`^${axis}_?${part}$`))?.value);
  return { active, extent, front, sync, back };
}

/** The lengths, if the porches are named by where a counter that starts at the sync leaves one and enters the other. */
function fromCounts({ extent = 0, front = 0, sync = 0, back = 0 }: Side): Side | undefined {
  if (!(sync > 0 && sync < back && back < front && front < extent && front > extent / 2)) return undefined;
  return { active: front - back, front: extent - front, sync, back: back - sync };
}

function modeOfRaster(across: Side, down: Side): VideoMode | undefined {
  const [hCounted, vCounted] = [across, down].map(fromCounts);
  const [h, v] = hCounted && vCounted ? [hCounted, vCounted] : [across, down];
  const [hActive, vActive] = [h.active ?? h.extent, v.active ?? v.extent];
  if (!hActive || !vActive) return undefined;
  const blanking = { hFront: h.front, hSync: h.sync, hBack: h.back, vFront: v.front, vSync: v.sync, vBack: v.back };
  const given = Object.entries(blanking).filter(([, value]) => value);
  const modes = likeliestModes((mode) => given.every(([key, value]) => mode[key as 'hFront'] === value));
  return (
    modes.find((mode) => mode.hActive === hActive && mode.vActive === vActive) ??
    modes.find((mode) => !h.active && !v.active && hTotalOf(mode) === hActive && vTotalOf(mode) === vActive) ??
    nameMode({
      ...(findMode(DEFAULT_MODE) as VideoMode),
      ...{ vic: 0, dmt: 0, aspect: undefined, hActive, vActive },
      ...Object.fromEntries(given),
    })
  );
}

export function modeOfParameters(parameters: Parameters): { mode: VideoMode; name: string } | undefined {
  const vic = parameterLike(parameters, /(^|_)(vic|video_?(id_?)?code|video_?id)$/);
  const coded = vic && modeOfVic(vic.value);
  if (coded) return { mode: likeliestModes((mode) => mode.vic === coded.vic)[0], name: vic.name };
  const mode = modeOfRaster(sideOf(parameters, 'h', 'pixels'), sideOf(parameters, 'v', 'lines'));
  return mode && { mode, name: 'the parameters of its raster' };
}
