// Carries, a memory and two clocks. The memory fits LUTs, since not every family has a model of its block RAM.
module top (
    input             write_clock,
    input             read_clock,
    input             reset,
    input      [ 7:0] sample,
    input      [ 2:0] mode,
    output reg [11:0] total,
    output reg [ 7:0] code
);
  reg [7:0] memory[0:15];
  reg [3:0] write_address = 0, read_address = 0;
  reg [7:0] word;

  always @(posedge write_clock) begin
    write_address <= write_address + 4'd1;
    memory[write_address] <= sample ^ (sample >> mode);
  end

  wire [11:0] sum = total + word;
  wire [ 8:0] difference = word - total[7:0];

  always @(posedge read_clock) begin
    read_address <= read_address + 4'd3;
    word <= memory[read_address];
    if (reset) total <= 0;
    else if (mode != 0) total <= sum[11] ? sum - {code, mode} : sum;
    if (reset) code <= 0;
    else
      case (mode)
        3'd0: code <= (word << sample[2:0]) ^ code;
        3'd1: code <= difference[8] ? word : sum[9:2];
        3'd2: code <= {^word, &sample[2:0], word[4:0] == total[4:0], code[7:3]};
        3'd3: code <= word[3:0] * sample[3:0];
        default: code <= (word & total[11:4]) | (~word & sample);
      endcase
  end
endmodule
