package dev.canopy.internal.netlist;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * What is known of the usual cells by their names alone.
 *
 * @param outputs the ports that the cell drives
 * @param passing the input ports that reach those outputs within a clock cycle
 */
public record CellFamily(Pattern models, Pattern outputs, Pattern passing) {
  private static final String NONE = "";
  private static final String ALL = ".+";

  private static final List<CellFamily> KNOWN =
      List.of(
          // Flip-flops of Yosys, iCE40, Lattice, Xilinx, Gowin, Intel, Efinix and GateMate. An
          // asynchronous set or reset counts as no path, as in the timing analysers of these.
          of("\\$_(S|AL)?DFF\\w*|\\$_FF_|\\$(a|s|al)?dff(e|ce|sr|sre)?|\\$ff", "Q", NONE),
          of("SB_DFF\\w*|TRELLIS_FF|FACADE_FF|FD1[PS]3[A-Z]X|FD1[PS]3AY", "Q", NONE),
          of(
              "FD(R|S|C|P|RS|CP)E(_1)?|DFFN?[SRPC]?E?|MISTRAL_FF|dffeas|EFX_FF|CC_DFF",
              "[Qq]",
              NONE),
          // Memories whose read port has a clock.
          of("SB_RAM40_4K(NR)?(NW)?|SB_SPRAM256KA|EFX_RAM_5K", "RDATA|DATAOUT", NONE),
          of(
              "P?DPW?(8KC|16KD?)|RAMB(18|36)E[12]|SDP(B|X9B?)?|DP(B|X9B?)|SPX9",
              "(CAS)?DO\\w*",
              NONE),
          of("MISTRAL_M10K|single_port_ram|dual_port_ram", "B1DATA|out[12]?", NONE),
          // Memories in LUTs, whose read address alone passes through.
          of("TRELLIS_DPR16X4|DPR16X4C?|RAM16SDP[124]", "DO\\d*", "RAD\\d*"),
          of("RAM\\d+X1[SD](_1)?|RAM(32|64)M", "O|[SD]PO|DO[A-D]", "(A|DPRA)\\d*|ADDR[A-D]"),
          of("MISTRAL_MLAB", "B1DATA", "B1ADDR"),
          // Carry cells, multiplexers and LUTs.
          of("SB_CARRY|SB_LUT4|\\$__ICE40_CARRY_WRAPPER", "C?O", ALL),
          of("CARRY[48]|MUXCY|XORCY|MUXF[5-9]", "C?O", ALL),
          of("CCU2[CD]?", "S[01]|COUT", ALL),
          of("MISTRAL_ALUT_ARITH", "[SC]O", ALL),
          of("\\$alu|\\$fa|\\$lcu", "X|Y|CO", ALL),
          of("\\$_TBUF_|\\$tribuf", "Y", ALL));

  private static CellFamily of(String models, String outputs, String passing) {
    String anyBit = "(\\[\\d+])?";
    return new CellFamily(
        Pattern.compile(models),
        Pattern.compile("(" + outputs + ")" + anyBit),
        Pattern.compile("(" + passing + ")" + anyBit));
  }

  public static Optional<CellFamily> of(String model) {
    return KNOWN.stream().filter(family -> family.models.matcher(model).matches()).findFirst();
  }

  public Cell.Direction direction(String port) {
    return outputs.matcher(port).matches() ? Cell.Direction.OUT : Cell.Direction.IN;
  }

  public boolean passes(String port) {
    return passing.matcher(port).matches();
  }
}
