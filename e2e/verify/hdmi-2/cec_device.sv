// Claims a logical address, reports its physical one, acknowledges, and reports again when it is asked to.
// `fault` 1 makes its zeros too long, and 2 keeps it quiet until it is asked.
module cec_device (input logic clk_400khz, input logic [3:0] address, input logic [15:0] physical, input logic [1:0] fault, inout wire cec);
  // In clocks.
  localparam int ONE = 240, SAMPLE = 420, ZERO = 600, PERIOD = 960, START_LOW = 1480, START_PERIOD = 1800;
  wire [49:0] report = {address, 4'hf, 2'b01, 8'h84, 2'b01, physical[15:8], 2'b01, physical[7:0], 2'b01, 4'd0, address, 2'b11};
  logic [49:0] sending = '0;
  logic [19:0] heard = '0;
  logic [1:0] due = 2'b11;
  logic line = 1, is_ours = 0, is_sending = 0;
  int low = 0, since_fall = 0, bits = 0, left = 0, wait_clocks = 0;
  assign cec = low > 0 ? 1'b0 : 1'bz;

  always_ff @(posedge clk_400khz) begin
    line <= cec;
    since_fall <= line && !cec ? 0 : since_fall + 1;
    if (low > 0) low <= low - 1;
    if (!line && cec && since_fall > 2 * ZERO) {bits, is_ours} <= '0;
    if (since_fall == SAMPLE) {heard, bits} <= {heard[18:0], cec, bits + 1};
    if (since_fall == ZERO && bits == 8) is_ours <= heard[3:0] == address && !is_sending;
    if (line && !cec && bits % 10 == 9 && is_ours) low <= ZERO;
    if (since_fall == ZERO && bits == 20 && is_ours && heard[9:2] == 8'h83) due[1] <= 1;

    if (wait_clocks > 0) wait_clocks <= wait_clocks - 1;
    else if (left > 0) {low, sending, left, wait_clocks} <= {sending[49] ? ONE : ZERO + (fault == 1 ? 120 : 0), sending << 1, left - 1, PERIOD - 1};
    else if (is_sending) is_sending <= 0;
    else if (due != 0 && cec && since_fall > 8 * PERIOD) begin
      {low, wait_clocks, is_sending, due} <= {START_LOW, START_PERIOD - 1, 1'b1, due & (due - 1'b1)};
      {sending, left} <= due[0] ? {address, address, 2'b11, 40'd0, 32'd10} : {report, 32'd50};
    end
    if (fault == 2 && due[0]) due <= '0;
  end
endmodule
