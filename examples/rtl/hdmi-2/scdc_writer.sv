// Writes TMDS_Config once, 0.2 ms after the hot plug. Each bit on the bus takes four clocks.
module scdc_writer (
    input logic clk_400khz, reset,
    input logic [1:0] tmds_config,
    inout wire ddc_scl, ddc_sda,
    output logic is_done
);
  // A start; the address, the offset and the value, each with room for its acknowledgment; the low before the stop.
  wire [28:0] bits = {1'b0, 8'ha8, 1'b1, 8'h20, 1'b1, 6'd0, tmds_config, 1'b1, 1'b0};
  logic scl = 1, sda = 1;
  logic [1:0] quarter = '0;
  int at = 48;
  assign ddc_scl = scl ? 1'bz : 1'b0;
  assign ddc_sda = sda ? 1'bz : 1'b0;
  assign is_done = at < -1;

  always_ff @(posedge clk_400khz)
    if (reset) {scl, sda, quarter, at} <= {4'b1100, 32'd48};
    else if (!is_done) begin
      quarter <= quarter + 1'b1;
      if (quarter == 3) at <= at - 1;
      if (at < 0) sda <= 1;
      else if (at <= 28 && quarter == 1) sda <= bits[at];
      else if (at < 28 && !quarter[0]) scl <= quarter[1];
    end
endmodule
