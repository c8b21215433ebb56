// An HDMI 2.0 transmitter of four characters a clock, for a transceiver. It writes TMDS_Config, and then scrambles.
module hdmi_2 (
    input logic clk_pixel, clk_audio, clk_400khz, reset, hpd,
    input logic scrambler_enable, tmds_clock_ratio,
    input logic [3:0] de, hsync, vsync,
    input logic [95:0] rgb,
    input logic [27:0] audio[8],
    input logic audio_non_pcm, audio_hbr, audio_one_bit,
    input logic send_420, send_3d, send_hdr, send_hdcp,
    input logic [3:0] bug,
    inout wire ddc_scl, ddc_sda,
    output logic [39:0] tmds[3],
    output logic [39:0] tmds_clk
);
  import codes::*;
  logic is_told, load;
  logic [23:0] header;
  logic [3:0][55:0] body;

  scdc_writer scdc (
      .*, .reset(reset || (!hpd && bug != TOLD_ONCE)), .is_done(is_told),
      .tmds_config({tmds_clock_ratio && bug != NO_RATIO_BIT, scrambler_enable && bug != NOT_TOLD})
  );
  packet_picker picker (.*, .field_start(|vsync));
  link_encoder encoder (.*, .scramble(scrambler_enable && (is_told || bug == EARLY_SCRAMBLING) && bug != NOT_SCRAMBLED));
  assign tmds_clk = tmds_clock_ratio && bug != FULL_RATE_CLOCK ? 40'h00000fffff : {4{10'h01f}};
endmodule
