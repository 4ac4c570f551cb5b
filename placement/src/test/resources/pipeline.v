// The source of pipeline.*.json.gz. nextpnr placed those with --hx1k and --25k, and --no-route --write.
module top(input clock, input [5:0] in, output reg [5:0] out);
  reg [5:0] taken, a, b, c, d, e, word;
  reg [7:0] count;
  (* no_rw_check *) reg [5:0] memory[0:255];
  reg [1:0] few[0:15];
  always @(posedge clock) begin
    taken <= in;
    count <= count + 1;
    a <= taken ^ word;
    b <= a & {a[0], a[5:1]};
    c <= {6{^(a & b) ^ (|(a ^ {b[2:0], b[5:3]}))}} & b ^ (a >> b[2:0]) & {b[0], b[5:1]};
    d <= c;
    e <= d;
    memory[count] <= e;
    word <= memory[{e[1:0], d}];
    few[count[3:0]] <= e[1:0];
    out <= e ^ few[count[7:4]];
  end
endmodule
