// Has the next packet ready: sound in any of its formats, N and CTS, or an InfoFrame.
module packet_picker (
    input logic clk_pixel, clk_audio, reset, field_start, load,
    input logic [27:0] audio[8],
    input logic audio_non_pcm, audio_hbr, audio_one_bit, send_420, send_3d, send_hdr,
    input logic [3:0] bug,
    output logic [23:0] header = '0,
    output logic [3:0][55:0] body = '0
);
  import codes::*;
  // One-bit audio is at 44.1 kHz, HBR at four times 192 kHz, and the rest at 48 kHz. `words` of each take N / 128 samples.
  wire [19:0] n = audio_one_bit ? 6272 : audio_hbr ? 24576 : 6144;
  wire [7:0] words = audio_one_bit ? 112 : audio_hbr ? 192 : 48;
  wire is_compressed = audio_non_pcm != (bug == WRONG_PCM_FLAG);
  wire [191:0] status = {152'd0, is_compressed ? 8'h00 : 8'h0b, audio_hbr ? 8'h09 : 8'h02, 16'd0, 6'd1, is_compressed, 1'b0};
  wire is_stereo = audio_non_pcm && !audio_hbr;

  function automatic logic [27:0] subframe(logic [27:0] word, logic c);
    if (audio_one_bit && bug == REVERSED_BITS) return {<<{word}};
    return audio_one_bit ? word : {^{word[27:4], c}, c, 2'b00, word[27:4]};
  endfunction

  // A whole sample packet goes into a queue with each clock of the sound.
  logic [247:0] queue[16];
  logic [3:0] written = '0, read = '0;
  logic [7:0] frame = '0, word_count = '0;
  logic acr_toggle = 0;
  always_ff @(posedge clk_audio) begin
    logic [3:0][55:0] frames;
    for (int k = 0; k < 4; k++) begin
      logic [27:0] left, right;
      left = subframe(audio[2*(bug == SWAPPED_PAIRS && k > 1 ? 5 - k : k)], status[frame+8'(audio_hbr?k : 0)]);
      right = subframe(audio[2*(bug == SWAPPED_PAIRS && k > 1 ? 5 - k : k)+1], status[frame+8'(audio_hbr?k : 0)]);
      frames[k] = is_stereo && k > 0 ? '0 : {right[27:24], left[27:24], right[23:0], left[23:0]};
    end
    queue[written] <= {
      audio_one_bit ? 24'h001f07 : {3'd0, frame == 0, 4'd0, audio_hbr ? 16'h0009 : is_stereo ? 16'h0102 : 16'h1f02}, frames
    };
    if (!(bug == LOST_WORD && word_count == 40)) written <= written + 1'b1;
    frame <= 8'((frame + (audio_hbr ? 4 : 1)) % 192);
    word_count <= word_count == words - 1 ? '0 : word_count + 1'b1;
    if (word_count == 0) acr_toggle <= !acr_toggle;
  end

  function automatic logic [247:0] infoframe(logic [23:0] head, logic [215:0] bytes);
    logic [7:0] sum = head[7:0] + head[15:8] + head[23:16];
    for (int at = 0; at < 27; at++) sum += bytes[8*at+:8];
    return {head, bytes, -sum};
  endfunction

  logic [1:0] toggles = '0;
  logic [19:0] cts = '0, characters = '0;
  logic [4:0] due = '0;
  logic acr_due = 0, is_counting = 0, was_field_start = 0;
  always_ff @(posedge clk_pixel) begin
    {toggles, was_field_start, characters} <= {toggles[0], acr_toggle, field_start, characters + 20'd4};
    if (load) begin
      {header, body} <= '0;
      due <= acr_due || read != written ? due : due & (due - 1'b1);
      if (acr_due) {header, body, acr_due} <= {24'h1, {4{n[7:0], n[15:8], 4'd0, n[19:16], cts[7:0], cts[15:8], 4'd0, cts[19:16], 8'd0}}, 1'b0};
      else if (read != written) {header, body, read} <= {queue[read], read + 1'b1};
      else if (due[0]) {header, body} <= infoframe(24'h0d0282, send_420 ? 'h0870 : 'h080810);
      else if (due[1]) {header, body} <= infoframe(24'h0a0184, is_stereo ? '0 : audio_one_bit ? 'h13000807 : 'h13000007);
      else if (due[2]) {header, body} <= infoframe(24'h050181, 'h0040000c03);
      else if (due[3]) {header, body} <= infoframe(24'h050181, 'h0001c45dd8);
      else if (due[4]) {header, body} <= infoframe(24'h1a0187, {40'd400 << 16 | 40'd1000, 160'd0, 16'h0002});
    end
    if (toggles[1] != toggles[0]) {cts, characters, acr_due, is_counting} <= {characters, 20'd4, is_counting, 1'b1};
    if (field_start && !was_field_start) due <= {send_hdr, send_hdr, send_3d, 2'b11};
    if (reset) {read, acr_due, is_counting} <= {written, 2'b00};
  end
endmodule
