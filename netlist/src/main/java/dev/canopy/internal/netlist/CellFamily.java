package dev.canopy.internal.netlist;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * What is known of the usual cells by their names alone. The role of any other input is unknown.
 *
 * @param outputs the ports that the cell drives; none if only the netlist says so
 * @param passing the input ports that reach the outputs within a clock cycle
 * @param clocks the ports at whose edges it samples and drives
 * @param data the ports on which a glitch between those edges does no harm
 */
public record CellFamily(
    Pattern models,
    Kind kind,
    Optional<Pattern> outputs,
    Pattern passing,
    Pattern clocks,
    Pattern data) {
  /** Where a cell stands. */
  public enum Kind {
    INNER,
    /** Its data pins lead out of the device, and its outputs come from there. */
    PAD
  }

  private static final String NONE = "";
  private static final String ALL = ".+";

  /** How memories and multipliers name their clocks, and their pins that may act at once. */
  private static final String CLOCKS =
      "(?i:([RW]|[ABRW]_|RD_|WR_)?CLK(N|[ABRW]|\\d|ARDCLK|BWRCLK)?|CLOCK\\d?|WCK)";

  private static final String RESETS = "(?i:.*(RST|RESET|CLR|SLEEP|STANDBY|POWEROFF).*)";
  private static final String SAMPLED = "(?!(" + CLOCKS + "|" + RESETS + ")(\\[\\d+])?$).+";

  private static final List<CellFamily> KNOWN =
      List.of(
          // Flip-flops of Yosys, iCE40, Lattice, Xilinx, Gowin, Intel, Efinix and GateMate. An
          // asynchronous set or reset counts as no path, as in the timing analysers of these.
          flipFlop("\\$_SDFF\\w*|\\$sdff(e|ce)?|SB_DFFN?E?S[RS]", "R|S|SRST"),
          flipFlop("\\$_(AL)?DFF\\w*|\\$_FF_|\\$(a|al)?dff(e|sr|sre)?|\\$ff|SB_DFF\\w*", NONE),
          flipFlop("TRELLIS_FF|FACADE_FF|EFX_FF|CC_DFF|FD1[PS]3[ABD]X|FD1[PS]3AY", "M"),
          flipFlop("FD1[PS]3[IJ]X", "CD|PD"),
          flipFlop("FD(R|S|C|P|RS|CP)E(_1)?|DFFN?[SRPC]?E?", "R|S|RESET|SET"),
          flipFlop("MISTRAL_FF|dffeas", "(?i:DATAIN|SCLR|SLOAD|SDATA)"),
          // Transparent latches.
          of("\\$_DLATCH\\w*|\\$a?dlatch(sr)?|LD[CP]E|DLN?[CP]?E?|CC_DLT", NONE, ALL, NONE, "D"),
          // Memories whose read port has a clock.
          clocked("SB_RAM40_4K(NR)?(NW)?|SB_SPRAM256KA|EFX_RAM_5K", "RDATA|DATAOUT", NONE),
          clocked(
              "P?DPW?(8KC|16KD?)|RAMB(18|36)E[12]|SDP(B|X9B?)?|DP(B|X9B?)|SPX9",
              "DO\\w*|CAS(DOUT|OUT|CADEOUT)\\w*|ECCPARITY|RDADDRECC|[SD]BITERR|(ONE|TWO)BITERR",
              NONE),
          clocked("MISTRAL_M10K|single_port_ram|dual_port_ram", "B1DATA|out[12]?", NONE),
          clocked(
              "SP|DP|pROM(X9)?|(SP|PDPSC)16K|CC_BRAM_[24]0K|CC_FIFO_40K|altsyncram", NONE, NONE),
          // Memories in LUTs, whose read address alone passes through.
          clocked("TRELLIS_DPR16X4|DPR16X4C?|RAM16SDP[124]", "DO\\d*", "RAD\\d*"),
          clocked("RAM\\d+X1[SD](_1)?|RAM(32|64)M", "O|[SD]PO|DO[A-D]", "(A|DPRA)\\d*|ADDR[A-D]"),
          clocked("MISTRAL_MLAB", "B1DATA", "B1ADDR"),
          clocked("RAM16S[124]|RAM32M16|RAM64M8|SRLC?(16|32)E?", NONE, "AD?\\d*|ADDR[A-H]"),
          // Multipliers, and Yosys's memories, whose registers may be bypassed.
          clocked(
              "SB_MAC16|MULT(ADDSUB|PREADD)?\\d+X\\d+(D|WIDE)?|DSP48(A1?|E[12]?)?|\\$mem(rd|wr|init)?(_v2)?",
              NONE,
              ALL),
          // Carry cells, multiplexers, LUTs and other logic.
          logic("SB_CARRY|SB_LUT4|\\$__ICE40_CARRY_WRAPPER", "C?O"),
          logic("CARRY[48]|MUXCY|XORCY|MUXF[5-9]", "C?O"),
          logic("CCU2[CD]?", "S[01]|COUT"),
          logic("MISTRAL_ALUT_ARITH", "[SC]O"),
          logic("\\$alu|\\$fa|\\$lcu", "X|Y|CO"),
          logic(
              "LUT[1-6](_2)?|INV|PFUMX|L6MUX21|WIDEFN9|ALU|MUX2(_LUT[5-8])?|VHI|VLO|VCC|GND", NONE),
          logic(
              "MISTRAL_(ALUT[2-6]|NOT|MUL\\w+)|EFX_(ADD|LUT4)|CC_(ADDF|MULT|MX\\d|LUT\\d|L2T\\d)",
              NONE),
          logic(
              "adder|multiply|box:.*|\\$lut|\\$_(BUF|NOT|N?AND|N?OR|XN?OR|ANDNOT|ORNOT|[AO]+I\\d|N?MUX\\d*)_",
              NONE),
          logic(Cell.COARSE + "|\\$(pos|buf|slice|concat)", NONE),
          // What becomes no hardware.
          of(
              "\\$(print|check|assert|assume|cover|live|fair|scopeinfo|spec\\w+)",
              NONE,
              NONE,
              NONE,
              ALL),
          // Buffers for clocks, and those that can float.
          of("SB_GB|BUFG|CC_BUFG|MISTRAL_CLKBUF", NONE, ALL, NONE, NONE),
          new CellFamily(
              Pattern.compile("\\$_TBUF_|\\$tribuf"),
              Kind.PAD,
              Optional.of(ports("Y")),
              ports(ALL),
              ports(NONE),
              ports("A")),
          pad("SB_(GB_)?IO", "(IN|OUT)PUT_CLK", "D_OUT_[01]|CLOCK_ENABLE|PACKAGE_PIN"),
          pad(
              "TRELLIS_IO|(BB|IB|OBZ?)(P[DU])?|(I|O|IO|T)BUF[GT]?|MISTRAL_(IB|OB|IO)",
              NONE,
              "I|IO|B|PAD"),
          pad("CC_(I|O|IO|TO)BUF", NONE, "A|I|IO"));

  private static final Pattern SYNCHRONOUS_RESET =
      Pattern.compile("SRMODE \"(?!ASYNC).*|SR_SYNC 0*1");

  private static CellFamily flipFlop(String models, String moreData) {
    return of(models, "[Qq]", NONE, "C|CK|CLK|clk", "D|d|DI|E|EN|CE|SP|ENA|ena|" + moreData);
  }

  private static CellFamily clocked(String models, String outputs, String passing) {
    return of(models, outputs, passing, CLOCKS, SAMPLED);
  }

  private static CellFamily logic(String models, String outputs) {
    return of(models, outputs, ALL, NONE, ALL);
  }

  private static CellFamily pad(String models, String clocks, String data) {
    return new CellFamily(
        Pattern.compile(models),
        Kind.PAD,
        Optional.empty(),
        ports(ALL),
        ports(clocks),
        ports(data));
  }

  private static CellFamily of(
      String models, String outputs, String passing, String clocks, String data) {
    return new CellFamily(
        Pattern.compile(models),
        Kind.INNER,
        Optional.of(outputs).filter(any -> !outputs.isEmpty()).map(CellFamily::ports),
        ports(passing),
        ports(clocks),
        ports(data));
  }

  private static Pattern ports(String names) {
    return Pattern.compile("(" + names + ")(\\[\\d+])?");
  }

  public static Optional<CellFamily> of(String model) {
    return KNOWN.stream().filter(family -> family.models.matcher(model).matches()).findFirst();
  }

  /** Nothing if only the netlist can say. */
  public Optional<Cell.Direction> direction(String port) {
    return outputs.map(own -> own.matcher(port).matches() ? Cell.Direction.OUT : Cell.Direction.IN);
  }

  public boolean passes(String port) {
    return passing.matcher(port).matches();
  }

  public boolean isClock(String port) {
    return clocks.matcher(port).matches();
  }

  /** Whether a glitch on a port of one of its cells does no harm by itself. */
  public boolean isData(Cell cell, String port) {
    return data.matcher(port).matches() || (port.matches("L?SR") && resetsAtEdge(cell));
  }

  /** Lattice's and Efinix's flip-flops say so in a parameter; Lattice's do by default. */
  private static boolean resetsAtEdge(Cell cell) {
    List<String> modes =
        cell.annotations().stream()
            .filter(
                note -> note.keyword().equals(".param") && note.name().matches("SRMODE|SR_SYNC"))
            .map(note -> note.name() + " " + note.value())
            .toList();
    return modes.isEmpty()
        ? cell.model().matches("TRELLIS_FF|FACADE_FF")
        : modes.stream().allMatch(SYNCHRONOUS_RESET.asMatchPredicate());
  }

  /** Whether a port goes by a clock. The two sides of an iCE40 or Efinix memory have one each. */
  public static boolean follows(Cell cell, String port, String clock) {
    boolean sided = cell.model().startsWith("SB_RAM40") || cell.model().equals("EFX_RAM_5K");
    return !sided || port.startsWith("R") == clock.startsWith("R");
  }
}
