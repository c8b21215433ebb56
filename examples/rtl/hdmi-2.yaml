# The HDMI 2.0 example, on a raster of 300 by 40.
design:
  top: hdmi_2
  sources: hdmi-2
video:
  mode: { hActive: 160, hFront: 16, hSync: 60, hBack: 64, vActive: 30, vFront: 3, vSync: 2, vBack: 5 }
