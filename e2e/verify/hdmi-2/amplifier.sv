// The receiver with a FIFO behind it, which plays on four lines of I2S.
module amplifier (
    input logic clk_pixel, clk_400khz, clk_arc, i2s_bclk, ddc_scl, ddc_sda_in,
    input logic [39:0] tmds[3],
    input logic [3:0] bug,
    input logic [1:0] fault,
    output logic [3:0] de, hsync, vsync,
    output logic [95:0] rgb,
    output logic i2s_lrclk = 0,
    output logic [3:0] i2s_sd = '0,
    output logic arc_out,
    inout wire cec
);
  logic audio_valid;
  logic [27:0] audio[8];
  display core (.*);

  logic [7:0][27:0] fifo[64];
  int written = 0;
  wire is_filled = written > 32;
  always_ff @(posedge clk_pixel)
    if (audio_valid) begin
      for (int channel = 0; channel < 8; channel++) fifo[written%64][channel] <= audio[channel];
      written <= written + 1;
    end

  logic [3:0][63:0] frames = '0;
  logic [5:0] bit_index = '0;
  int played = 0;
  always_ff @(negedge i2s_bclk) begin
    bit_index <= bit_index + 1'b1;
    i2s_lrclk <= bit_index[5];
    for (int line = 0; line < 4; line++) begin
      i2s_sd[line] <= frames[line][6'(64 - bit_index)];
      if (&bit_index) frames[line] <= is_filled && played < written ? {fifo[played%64][2*line], 4'd0, fifo[played%64][2*line+1], 4'd0} : '0;
    end
    if (&bit_index && is_filled && played < written) played <= played + 1;
  end
endmodule
