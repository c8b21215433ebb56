// Whole designs on each vendor's primitives. They make their own picture, in which a pixel is {x, y, x + y}.
module picture (input logic clk, locked, output logic [3:0][9:0] words);
  logic [9:0] x, y;
  logic de, hs, vs;
  raster timing (.clk, .rst(!locked), .run(1'b1), .x, .y, .de, .hs, .vs);
  dvi link (clk, de, hs, vs, {x[7:0], y[7:0], 8'(x + y)}, words[2:0]);
  assign words[3] = 10'b0000011111;
endmodule

// Two bits of each word in each fast clock.
module gearbox (input logic fast, input logic [3:0][9:0] words, output logic [3:0] first, second);
  logic [3:0][9:0] shift = '0;
  logic [4:0] turn = 1;
  always_ff @(posedge fast) begin
    turn <= {turn[3:0], turn[4]};
    for (int lane = 0; lane < 4; lane++) shift[lane] <= turn[0] ? words[lane] : shift[lane] >> 2;
  end
  always_comb for (int lane = 0; lane < 4; lane++) {second[lane], first[lane]} = shift[lane][1:0];
endmodule

module xilinx_board (input logic clk, output logic [3:0] hdmi_p, hdmi_n);
  logic fast, slow, feedback, locked;
  logic [3:0][9:0] words;
  logic [3:0] first, second, serial;
  MMCME2_BASE #(.CLKIN1_PERIOD(10.0), .CLKFBOUT_MULT_F(10.125), .CLKOUT0_DIVIDE_F(7.5)) pll (
      .CLKIN1(clk), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(fast), .LOCKED(locked), .RST(1'b0), .PWRDWN()
  );
  BUFR #(.BUFR_DIVIDE("5")) divider (.I(fast), .O(slow), .CE(1), .CLR(0));
  picture source (slow, locked, words);
  gearbox gears (fast, words, first, second);
  ODDR #(.DDR_CLK_EDGE("SAME_EDGE")) ddr[3:0] (.C(fast), .CE(1'b1), .D1(first), .D2(second), .R(1'b0), .S(1'b0), .Q(serial));
  OBUFDS pins[3:0] (.I(serial), .O(hdmi_p), .OB(hdmi_n));
endmodule

module intel_board #(parameter LVDS = 0) (input logic clk, output logic [3:0] tmds);
  logic [4:0] clocks;
  logic locked;
  logic [3:0][9:0] words;
  altpll pll (.inclk({1'b0, clk}), .areset(1'b0), .clk(clocks), .locked(locked));
  defparam pll.width_clock = 5, pll.inclk0_input_frequency = 20000, pll.port_clk2 = "PORT_UNUSED",
      pll.clk0_multiply_by = 27, pll.clk0_divide_by = 50, pll.clk1_multiply_by = 27, pll.clk1_divide_by = 10;
  picture source (clocks[0], locked, words);
  if (LVDS) begin : lvds
    logic [3:0][9:0] reversed;
    always_comb for (int at = 0; at < 40; at++) reversed[at/10][9-at%10] = words[at/10][at%10];
    altlvds_tx #(.number_of_channels(4), .deserialization_factor(10), .use_external_pll("ON")) serializer (
        .tx_in(reversed), .tx_inclock(clocks[1]), .tx_syncclock(clocks[0]), .tx_out(tmds)
    );
  end else begin : ddio
    logic [3:0] first, second;
    gearbox gears (clocks[1], words, first, second);
    altddio_out #(.width(4)) ddr (.outclock(clocks[1]), .datain_h(first), .datain_l(second), .dataout(tmds));
  end
endmodule

module lattice_board #(parameter CLOCK_FIRST = 0) (input logic clk_27mhz, output logic [3:0] gpdi_dp);
  logic fast, slow, locked;
  logic [3:0][9:0] words;
  logic [3:0] first, second;
  EHXPLLL #(.CLKI_DIV(1), .CLKFB_DIV(5), .CLKOP_DIV(4), .CLKOS_DIV(20), .FEEDBK_PATH("CLKOP")) pll (
      .CLKI(clk_27mhz), .CLKFB(fast), .CLKOP(fast), .CLKOS(slow), .LOCK(locked)
  );
  picture source (slow, locked, words);
  gearbox gears (fast, CLOCK_FIRST ? {words[2:0], words[3]} : words, first, second);
  ODDRX1F ddr[3:0] (.SCLK(fast), .RST(1'b0), .D0(first), .D1(second), .Q(gpdi_dp));
endmodule

module gowin_board (input logic clk, btn_rst, output logic [3:0] tmds_p, tmds_n);
  logic fast, slow, locked;
  logic [3:0][9:0] words;
  rPLL #(.FCLKIN("13.5"), .IDIV_SEL(0), .FBDIV_SEL(9)) pll (.CLKIN(clk), .CLKOUT(fast), .LOCK(locked), .RESET(!btn_rst));
  CLKDIV #(.DIV_MODE("5")) divider (.HCLKIN(fast), .RESETN(1'b1), .CLKOUT(slow));
  picture source (slow, locked, words);
  for (genvar lane = 0; lane < 4; lane++) begin : lanes
    logic serial;
    wire [9:0] w = words[lane];
    OSER10 serializer (
        .PCLK(slow), .FCLK(fast), .RESET(!locked), .Q(serial),
        .D0(w[0]), .D1(w[1]), .D2(w[2]), .D3(w[3]), .D4(w[4]), .D5(w[5]), .D6(w[6]), .D7(w[7]), .D8(w[8]), .D9(w[9])
    );
    TLVDS_OBUF pins (.I(serial), .O(tmds_p[lane]), .OB(tmds_n[lane]));
  end
endmodule

// One bit in each period of a clock whose name does not say its rate.
module single_rate (input logic clk_pixel, clk_shift, rst, output logic [2:0] tmds);
  logic [3:0][9:0] words, shift = '0;
  logic [9:0] turn = 1;
  picture source (clk_pixel, !rst, words);
  always_ff @(posedge clk_shift) begin
    turn <= {turn[8:0], turn[9]};
    for (int lane = 0; lane < 3; lane++) shift[lane] <= turn[0] ? words[lane] : shift[lane] >> 1;
  end
  assign tmds = {shift[2][0], shift[1][0], shift[0][0]};
endmodule

// Five bits in each period of twice the pixel clock, through a cascade.
module spartan_board (input logic clk, output logic [3:0] TMDSp, TMDSn);
  logic bits, fast, double, slow, feedback, pll_locked, locked, upper;
  logic [3:0][9:0] words;
  PLL_BASE #(.CLKIN_PERIOD(10.0), .CLKFBOUT_MULT(27), .DIVCLK_DIVIDE(5), .CLKOUT0_DIVIDE(2), .CLKOUT1_DIVIDE(10), .CLKOUT2_DIVIDE(20)) pll (
      .CLKIN(clk), .CLKFBIN(feedback), .CLKFBOUT(feedback), .CLKOUT0(bits), .CLKOUT1(double), .CLKOUT2(slow), .LOCKED(pll_locked)
  );
  BUFPLL #(.DIVIDE(5)) buffer (.PLLIN(bits), .GCLK(double), .LOCKED(pll_locked), .IOCLK(fast), .LOCK(locked));
  picture source (slow, locked, words);
  FDP #(.INIT(1'b1)) half (.C(double), .PRE(1'b0), .D(!upper), .Q(upper));
  for (genvar lane = 0; lane < 4; lane++) begin : lanes
    logic serial, cascade;
    wire [4:0] w = upper ? words[lane][9:5] : words[lane][4:0];
    OSERDES2 #(.DATA_WIDTH(5), .DATA_RATE_OQ("SDR"), .SERDES_MODE("MASTER")) master (
        .CLK0(fast), .CLKDIV(double), .D1(w[4]), .SHIFTIN3(cascade), .OQ(serial)
    );
    OSERDES2 #(.DATA_WIDTH(5), .DATA_RATE_OQ("SDR"), .SERDES_MODE("SLAVE")) slave (
        .CLK0(fast), .CLKDIV(double), .D1(w[0]), .D2(w[1]), .D3(w[2]), .D4(w[3]), .SHIFTIN3(1'b1), .SHIFTOUT3(cascade)
    );
    OBUFDS pins (.I(serial), .O(TMDSp[lane]), .OB(TMDSn[lane]));
  end
endmodule

// Its pixel clock stands still until the lock, so only a reset that needs no edge can start it.
module ice40_board (input logic clk_12mhz, output wire [3:0] dvi_p);
  logic fast, locked;
  logic [4:0] ring;
  logic [3:0] running, first, second, late;
  logic [3:0][9:0] words;
  SB_PLL40_CORE #(.DIVR(4'd0), .DIVF(7'd44), .DIVQ(3'd2)) pll (.REFERENCECLK(clk_12mhz), .PLLOUTCORE(fast), .LOCK(locked));
  always_ff @(posedge fast or negedge locked) ring <= locked ? {ring[3:0], ring[4]} : 5'b11100;
  always_ff @(posedge ring[0] or negedge locked) running <= locked ? {running[2:0], 1'b1} : '0;
  picture source (ring[0], running[3], words);
  gearbox gears (fast, words, first, second);
  always_ff @(posedge fast) late <= second;
  for (genvar lane = 0; lane < 4; lane++)
    SB_IO #(.PIN_TYPE(6'b010000)) pin (.PACKAGE_PIN(dvi_p[lane]), .OUTPUT_CLK(fast), .D_OUT_0(first[lane]), .D_OUT_1(late[lane]));
endmodule
