// The ways of taking sound. `fault` switches a mistake in.
module by_i2s (
    input logic clk_pixel, reset, de, hsync, vsync, input logic [23:0] rgb,
    input logic i2s_bclk, i2s_lrclk, i2s_sd, fault,
    output logic [9:0] tmds[3]
);
  logic [63:0] bits = '0;
  logic [31:0] frame = '0;
  logic select = 0;
  always_ff @(posedge i2s_bclk) begin
    {bits, select} <= {bits[62:0], i2s_sd, i2s_lrclk};
    if (select && !i2s_lrclk) frame <= fault ? {bits[63:48], bits[31:16]} : {bits[62:47], bits[30:15]};
  end
  hdmi_core #(.VIC(0)) core (clk_pixel, i2s_lrclk, reset, de, hsync, vsync, rgb, frame[31:16], frame[15:0], tmds);
endmodule

module by_strobe (
    input logic clk, reset, de, hsync, vsync, input logic [23:0] rgb,
    input logic audio_valid, input logic [15:0] audio[2], input logic [1:0] fault,
    output logic [9:0] tmds[3]
);
  logic [31:0] frame = '0;
  logic [3:0] taken = '0;
  logic [3:0] count = '0;
  always_ff @(posedge clk) begin
    taken <= {taken[2:0], audio_valid && fault != 2};
    count <= count + 4'(audio_valid);
    if (audio_valid && !(fault == 1 && count == 0)) frame <= {audio[0], audio[1]} ^ (fault == 3 ? 32'h80008000 : '0);
  end
  hdmi_core #(.VIC(0), .AUDIO_RATE(44100)) core (clk, taken[3], reset, de, hsync, vsync, rgb, frame[31:16], frame[15:0], tmds);
endmodule

// It takes the samples by a timer of its own.
module by_timer #(parameter FREQ = 27000000) (
    input logic clk, reset, de, hsync, vsync, input logic [23:0] rgb,
    input logic audio_enable, input logic [15:0] audio_l, audio_r,
    output logic [9:0] tmds[3]
);
  int phase = 0;
  always_ff @(posedge clk) phase <= reset || !audio_enable ? 0 : (phase + 48000) % FREQ;
  hdmi_core #(.VIC(0)) core (clk, phase > FREQ / 2, reset, de, hsync, vsync, rgb, audio_l, audio_r, tmds);
endmodule
