// The example transmitter behind four lines of I2S and two of DSD, with a CEC pin.
module player (
    input logic clk_pixel, clk_400khz, reset, hpd,
    input logic [3:0] de, hsync, vsync,
    input logic [95:0] rgb,
    input logic i2s_bclk, i2s_lrclk, dsd_clk, dsd_left, dsd_right,
    input logic [3:0] i2s_sd,
    input logic audio_non_pcm, audio_hbr, audio_one_bit,
    input logic [1:0] fault,
    inout wire ddc_scl, ddc_sda, hdmi_cec,
    output logic [39:0] tmds[3]
);
  logic [27:0] audio[8], samples[8] = '{default: 0};
  logic [3:0][63:0] bits = '0;
  logic select = 0;
  always_ff @(posedge i2s_bclk) begin
    select <= i2s_lrclk;
    for (int line = 0; line < 4; line++) begin
      bits[line] <= {bits[line][62:0], i2s_sd[line]};
      if (select && !i2s_lrclk) {samples[2*line], samples[2*line+1]} <= {bits[line][62:39], 4'd0, bits[line][30:7], 4'd0};
    end
  end

  // Its words start wherever this count does.
  logic [1:0][27:0] streams = '0, words = '0;
  logic [4:0] count = 5;
  always_ff @(posedge dsd_clk) begin
    streams <= {streams[1][26:0], dsd_right, streams[0][26:0], dsd_left};
    count <= count == 27 ? '0 : count + 1'b1;
    if (count == 0) words <= streams;
  end

  always_comb for (int channel = 0; channel < 8; channel++) audio[channel] = audio_one_bit ? words[channel%2] : samples[channel];
  hdmi_2 core (
      .*, .clk_audio(audio_one_bit ? count[4] : i2s_lrclk), .scrambler_enable(1'b0), .tmds_clock_ratio(1'b0), .tmds_clk(),
      .send_420(1'b0), .send_3d(1'b0), .send_hdr(1'b0), .send_hdcp(1'b0), .bug(4'd0)
  );
  cec_device control (.clk_400khz, .address(4'd4), .physical(16'h1000), .fault, .cec(hdmi_cec));
endmodule
