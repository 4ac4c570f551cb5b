// A counter, and logic of three levels behind it. The netlist and the placement beside this file are made by
//   yosys -p 'synth_ice40 -top top; setattr -unset src; setattr -mod -unset src; json -o counter.json top' counter.v
//   nextpnr-ice40 --hx1k --package tq144 --json counter.json --no-route --write counter.placed.json
module top(input clock, enable, input [7:0] data, output reg [7:0] mixed);
  reg [7:0] count, held;
  always @(posedge clock) begin
    held <= data;
    if (enable) count <= count + 1;
    mixed <= ({held, held} >> count[2:0]) ^ (count & {8{^mixed}});
  end
endmodule
