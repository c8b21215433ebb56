import { expect, it } from 'vitest';
import { modeOfParameters } from './parameters';

const VGA = { name: '640x480p60', vic: 1 };
const COUNTED = { hpixels: 800, vlines: 525, hpulse: 96, vpulse: 2, hbp: 144, hfp: 784, vbp: 35, vfp: 515 };

it.each([
  ['lengths', { H_ACTIVE: 640, H_FP: 16, H_SYNC: 96, H_BP: 48, V_ACTIVE: 480, V_FP: 10, V_SYNC: 2, V_BP: 33 }, VGA],
  ['active pixels and lines', { h_pixels: 640, v_lines: 480 }, VGA],
  ['all pixels and lines', { hpixels: 800, vlines: 525 }, VGA],
  ['the counts at which its porches end and start', COUNTED, VGA],
  [
    'such counts for no standard mode',
    { ...COUNTED, vlines: 521, vbp: 31, vfp: 511 },
    { vic: 0, hActive: 640, hFront: 16, hSync: 96, hBack: 48, vActive: 480, vFront: 10, vSync: 2, vBack: 29 },
  ],
  ['an active size that is the total of a mode', { H_RES: 800, V_RES: 525 }, { vic: 0, hActive: 800, vActive: 525 }],
  [
    'lengths with a long front porch',
    { h_pixels: 1920, h_fp: 1000, h_sync: 44, h_bp: 148, v_lines: 1080, v_fp: 40, v_sync: 5, v_bp: 36 },
    { vic: 0, hActive: 1920, hFront: 1000, vActive: 1080, vFront: 40 },
  ],
])('reads a raster from %s', (_, parameters, mode) => expect(modeOfParameters(parameters).mode).toMatchObject(mode));

it('reads none from a width alone', () => expect(modeOfParameters({ H_ACTIVE: 640 })).toBeUndefined());
