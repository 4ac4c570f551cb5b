package dev.canopy.internal.targets.timing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConstraintsTest {
  private static Constraints read(String file, String text) {
    return Constraints.read(Text.decode(file, text.getBytes(UTF_8)));
  }

  private static List<String> clocks(Constraints constraints) {
    return constraints.clocks().stream()
        .map(clock -> clock.nets().get(0).name() + " " + Math.round(clock.period()))
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a.pcf|set_io clk 35~set_frequency clk 50 # the crystal",
        "a.pcf|\uFEFF  set_frequency\tclk 5e1\r",
        "pins.txt|set_frequency clk 50.0",
        "a.lpf|LOCATE COMP \"clk\" SITE \"G2\";~FREQUENCY PORT \"clk\" 50 MHZ;",
        "A.LPF|// 1 MHz~frequency net clk~  50000kHz ; # FREQUENCY PORT \"other\" 1 MHz;",
        "a.sdc|create_clock -period 20 [get_ports clk]",
        "a.sdc|set half 10.0~create_clock -name main \\~ -period [expr {2 * $half}] -waveform {0 10} [get_ports {clk}]; # main",
        "a.sdc|create_clock -period \"50 MHz\" clk",
        "clocks|create_clock -period 20ns [get_nets clk]"
      })
  void eachFormatGivesThePeriod(String file, String text) {
    assertEquals(List.of("clk 20000"), clocks(read(file, text.replace('~', '\n'))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a.pcf|set_io a 1~set_frequency clk|a.pcf:2: set_frequency takes",
        "a.pcf|set_frequency clk 12,5|a.pcf:1: the frequency in MHz must be a number",
        "a.pcf|~~set_frequncy clk 12|a.pcf:3: 'set_frequncy' is no command",
        "a.lpf|BLOCK RESETPATHS;~FREQUENCY PORT \"clk\" 25;|a.lpf:2: FREQUENCY takes",
        "a.lpf|BLOCK RESETPATHS~FREQUENCY PORT \"clk\" 25 MHz;|a.lpf:1: this command lacks its ';'",
        "a.sdc|~create_clock [get_ports clk]|a.sdc:2: create_clock needs -period",
        "a.sdc|create_clock -period 0 clk|a.sdc:1: the period must be a number above 0",
        "a.sdc|create_clok -period 1 clk|a.sdc:1: 'create_clok' is no command",
        "a.sdc|~create_clock -period 1 [get_ports clk|a.sdc:2: a '[' is never closed",
        "a.sdc|set_false_path -from [get_clocks {}]|a.sdc:1: a name is missing",
        "a.sdc|set_units -time ps|a.sdc:1: Canopy reads times in ns only",
        "a.v|module top; endmodule|a.v:1: this is not PCF, LPF or SDC"
      })
  void aFaultHasItsFileAndLine(String file, String text, String message) {
    String said =
        assertThrows(BadInput.class, () -> read(file, text.replace('~', '\n'))).getMessage();
    assertTrue(said.startsWith(message), said);
  }

  @Test
  void whatIsNotObeyedIsSaidOnce() {
    Constraints read =
        read(
            "a.sdc",
            """
        set_input_delay 1 [get_ports a]
        set_input_delay 1 [get_ports b]
        set_false_path -through [get_nets x]
        set_false_path -hold -to [get_ports y]
        """);
    assertEquals(List.of(), read.falsePaths());
    assertEquals(
        List.of("a.sdc:1", "a.sdc:3"),
        read.warnings().stream().map(warning -> warning.substring(0, 7)).toList());
  }
}
