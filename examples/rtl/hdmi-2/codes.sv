// The codes of a link, and the mistakes that the input `bug` switches into the transmitter.
package codes;
  typedef enum logic [3:0] {
    NONE, NOT_TOLD, NOT_SCRAMBLED, NO_RATIO_BIT, FULL_RATE_CLOCK, ONE_SEED, SHORT_RUN, EARLY_SCRAMBLING, FALSE_HDCP,
    WRONG_PCM_FLAG, SWAPPED_PAIRS, REVERSED_BITS, LOST_WORD, TOLD_ONCE
  } bug_t;

  localparam logic [9:0] CONTROL[4] = '{'h354, 'h0ab, 'h154, 'h2ab};
  localparam logic [9:0] SCRAMBLED_CONTROL[16] = '{
      'h017, 'h01b, 'h01d, 'h01e, 'h027, 'h033, 'h039, 'h03c, 'h047, 'h063, 'h071, 'h078, 'h087, 'h0c3, 'h0e1, 'h0f0
  };
  localparam logic [9:0] TERC4[16] = '{
      'h29c, 'h263, 'h2e4, 'h2e2, 'h171, 'h11e, 'h18e, 'h13c, 'h2cc, 'h139, 'h19c, 'h2c6, 'h28e, 'h271, 'h163, 'h2c3
  };
  localparam logic [2:0][15:0] SEEDS = {16'hfffd, 16'hfffe, 16'hffff};

  function automatic logic [7:0] key_of(logic [15:0] state);
    return {<<{state[15:8]}};
  endfunction

  function automatic logic [15:0] next_state(logic [15:0] state);
    for (int step = 0; step < 8; step++) state = {state[14:0], 1'b0} ^ (state[15] ? 16'h3801 : 16'h0);
    return state;
  endfunction

  function automatic logic [9:0] video_symbol(logic [7:0] data, int disparity);
    logic [7:0] q;
    logic use_xnor, invert;
    use_xnor = $countones(data) > 4 || ($countones(data) == 4 && !data[0]);
    q[0] = data[0];
    for (int i = 1; i < 8; i++) q[i] = q[i-1] ^ data[i] ^ use_xnor;
    invert = disparity == 0 || $countones(q) == 4 ? use_xnor : (disparity > 0) == ($countones(q) > 4);
    return {invert, !use_xnor, q ^ {8{invert}}};
  endfunction

  function automatic logic [7:0] bch(logic [7:0] parity, logic data);
    return {1'b0, parity[7:1]} ^ (parity[0] ^ data ? 8'h83 : 8'h00);
  endfunction
endpackage
