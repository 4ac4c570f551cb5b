// Prints the outputs under random stimulus, once the memory is full.
`timescale 1ns / 1ps
module bench;
  reg write_clock = 0, read_clock = 0, reset = 1;
  reg [7:0] sample = 0;
  reg [2:0] mode = 0;
  wire [11:0] total;
  wire [7:0] code;
  integer seed = 1, cycle;

  top dut (
      .write_clock(write_clock), .read_clock(read_clock), .reset(reset), .sample(sample),
      .mode(mode), .total(total), .code(code)
  );

  // No edge of one clock meets an edge of the other or a change of the inputs.
  initial begin #1; forever #12 write_clock = ~write_clock; end
  initial begin #2; forever #20 read_clock = ~read_clock; end

  initial begin
    for (cycle = 0; cycle < 1500; cycle = cycle + 1) begin
      #40 if (!reset) $display("%h %h", total, code);
      reset = cycle < 20;
      sample = $random(seed);
      mode = $random(seed);
    end
    $finish;
  end
endmodule
