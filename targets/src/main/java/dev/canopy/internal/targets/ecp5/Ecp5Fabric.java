package dev.canopy.internal.targets.ecp5;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.family.PortTiming;
import dev.canopy.internal.targets.family.Primitive;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** ECP5 after nextpnr's packer. The rules are those of its {@code slices_compatible}. */
final class Ecp5Fabric implements Fabric {
  private static final String LOGIC = "TRELLIS_COMB";
  private static final String WRITER = "TRELLIS_RAMW";
  private static final Pattern BEL =
      Pattern.compile("X(\\d{1,4})/Y(\\d{1,4})/(?:SLICE([A-D])\\.(K|FF)([01])|(.+))");
  private static final Pattern ADDED_TO_NET = Pattern.compile("^\\$glbnet\\$|\\$TRELLIS_IO_\\w+$");
  private static final List<Bond> BONDS =
      List.of(
          new Bond("FCO", "FCI"),
          new Bond("F", "DI"),
          new Bond("F", "F1"),
          new Bond("OFX", "FXA"),
          new Bond("OFX", "FXB"));

  private final Device device;
  private final Grade grade;
  private final Map<Integer, Boolean> constants = new HashMap<>();

  Ecp5Fabric(Device device, RawModule placed) {
    this.device = device;
    grade = device.grade;
    placed.cells().values().stream()
        .filter(cell -> cell.name().startsWith("$PACKER_"))
        .forEach(cell -> constants.put(cell.signal("F"), cell.isSet("INITVAL")));
  }

  @Override
  public Device device() {
    return device;
  }

  @Override
  public Optional<Spot> spot(String bel) {
    return Optional.of(BEL.matcher(bel))
        .filter(Matcher::matches)
        .map(
            found ->
                new Spot(
                    Integer.parseInt(found.group(1)),
                    Integer.parseInt(found.group(2)),
                    found.group(3) == null
                        ? NO_SLOT
                        : 2 * (found.group(3).charAt(0) - 'A')
                            + Integer.parseInt(found.group(5))
                            + (found.group(4).equals("FF") ? COLUMNS : 0)));
  }

  @Override
  public String bel(String like, Spot spot) {
    String tile = "X" + spot.x() + "/Y" + spot.y();
    return spot.slot() == NO_SLOT
        ? tile + like.substring(like.lastIndexOf('/'))
        : tile
            + "/SLICE"
            + "ABCD".charAt(spot.slot() % COLUMNS / 2)
            + (spot.slot() < COLUMNS ? ".K" : ".FF")
            + spot.slot() % 2;
  }

  @Override
  public Stream<String> memories() {
    return device
        .blockRamRows
        .intStream()
        .boxed()
        .flatMap(
            y ->
                device
                    .blockRamColumns
                    .intStream()
                    .boxed()
                    .flatMap(
                        x ->
                            IntStream.range(0, 4)
                                .mapToObj(z -> "X" + (x + 2 * z) + "/Y" + y + "/EBR" + z)));
  }

  @Override
  public boolean isSpareBuffer(RawCell cell) {
    return false;
  }

  @Override
  public boolean isLogic(RawCell cell) {
    return counts(cell) || stores(cell) || cell.type().equals(WRITER);
  }

  private static boolean stores(RawCell cell) {
    return cell.type().equals(Ecp5.FLIP_FLOP);
  }

  @Override
  public boolean counts(RawCell cell) {
    return cell.type().equals(LOGIC);
  }

  private static String mode(RawCell cell) {
    return cell.word("MODE", "LOGIC");
  }

  private static boolean joinsLater(RawCell cell) {
    return cell.signal("FXA") >= 0 || cell.signal("FXB") >= 0;
  }

  private static boolean inverts(RawCell cell, String mux) {
    return cell.word(mux, "").matches("INV|0");
  }

  @Override
  public Needs needs(RawCell logic) {
    if (stores(logic)) {
      return new Needs(
          1,
          List.of(
              List.of(inverts(logic, "CLKMUX"), inverts(logic, "LSRMUX")),
              List.of(
                  logic.signal("CLK"),
                  logic.signal("LSR"),
                  logic.word("SRMODE", "").equals("ASYNC")),
              List.of(logic.signal("CE"), logic.word("CEMUX", "CE"), logic.word("GSR", "ENABLED")),
              logic.signal("M") >= 0 ? List.of("data") : ANY),
          0,
          0,
          false);
    }
    boolean special = logic.type().equals(WRITER) || !mode(logic).equals("LOGIC");
    boolean joins = joinsLater(logic) || logic.signal("F1") >= 0;
    return new Needs(
        special ? COLUMNS : joinsLater(logic) ? 4 : joins ? 2 : 1,
        List.of(
            mode(logic).equals("DPRAM")
                ? List.of(inverts(logic, "WCKMUX"), inverts(logic, "WREMUX"))
                : ANY,
            ANY,
            ANY,
            joins ? List.of("select") : ANY),
        0,
        0,
        special && !mode(logic).equals("CCU2"));
  }

  @Override
  public int tileInputs() {
    return 0;
  }

  @Override
  public Optional<List<Arc>> arcs(RawCell cell) {
    if (cell.type().equals("DCCA")) {
      return Optional.of(List.of());
    }
    if (stores(cell)) {
      return Optional.of(
          List.of(
              new Arc("DI", CLOCK, 0),
              new Arc("M", CLOCK, 0),
              new Arc("CE", CLOCK, 0),
              new Arc("LSR", RESET, grade.cell("resetSetup")),
              new Arc(CLOCK, "Q", grade.cell("clockToOut"))));
    }
    if (cell.type().equals(WRITER)) {
      return Optional.of(
          Ecp5.PINS.stream()
              .flatMap(pin -> Stream.of(new Arc(pin + 0, CLOCK, 0), new Arc(pin + 1, CLOCK, 0)))
              .toList());
    }
    if (!counts(cell)) {
      return Optional.empty();
    }
    List<Arc> arcs = new ArrayList<>();
    for (String pin : Ecp5.PINS) {
      arcs.add(new Arc(pin, "F", grade.cell("lut")));
      arcs.add(new Arc(pin, "FCO", grade.cell("operand")));
      if (cell.signal("F1") >= 0) {
        arcs.add(new Arc(pin, "OFX", grade.cell("lut") + grade.cell("firstMux")));
      }
    }
    if (cell.connections().size() > Ecp5.PINS.size() + 1) {
      arcs.addAll(
          List.of(
              new Arc("FCI", "FCO", grade.cell("carry")),
              new Arc("FCI", "F", grade.cell("carryToSum")),
              new Arc("M", "OFX", grade.cell("select")),
              new Arc("F1", "OFX", grade.cell("firstMux")),
              new Arc("FXA", "OFX", grade.cell("laterMux")),
              new Arc("FXB", "OFX", grade.cell("laterMux")),
              new Arc("WRE", CLOCK, grade.cell("resetSetup"))));
    }
    return Optional.of(arcs);
  }

  @Override
  public Link link(RawCell driver, String output, RawCell reader, String input, boolean inOneTile) {
    if (isLogic(reader) && BONDS.contains(new Bond(output, input))) {
      return new Link(input.equals("DI") ? device.time(Device.Time.TO_OWN_FLIP_FLOP) : 0, false);
    }
    return new Link(
        !isLogic(reader)
            ? device.time(Device.Time.TO_OTHER)
            : input.equals("CE")
                ? device.time(Device.Time.TO_ENABLE)
                : input.equals("LSR") ? device.time(Device.Time.TO_RESET) : 0,
        true);
  }

  @Override
  public List<Bond> bonds() {
    return BONDS;
  }

  static String netName(String packed) {
    return ADDED_TO_NET.matcher(packed).replaceAll("");
  }

  @Override
  public String blockName(String packed) {
    return packed.replaceFirst("\\$(DPRAM_COMB\\d|RAMW_SLICE)$", "");
  }

  /** nextpnr makes a DP16KD of a PDPW16KD. */
  @Override
  public Optional<String> port(String pin, Predicate<String> has) {
    return Stream.of(
            pin,
            pin.replaceFirst("^DO[AB]", "DO")
                .replaceFirst("^DI[AB]", "DI")
                .replaceFirst("^(AD|CE|CS|OCE)B", "$1R")
                .replaceFirst("^(AD|CE|CS)A", "$1W"))
        .filter(has)
        .findFirst();
  }

  @Override
  public PortTiming clocking(RawCell own) {
    return Ecp5Blocks.timing(own, stores(own) ? "DI" : "WRE", grade).orElse(PortTiming.IDLE);
  }

  @Override
  public boolean storesAs(RawCell cell, RawCell own, Primitive.Flop flop) {
    return Stream.of("CLKMUX", "REGSET", "SRMODE")
        .allMatch(key -> cell.word(key, "").equals(own.word(key, "")));
  }

  @Override
  public int stored(RawCell cell) {
    return stores(cell) ? cell.signal("Q") : RawModule.NONE;
  }

  @Override
  public Optional<Boolean> constant(int signal) {
    return Optional.ofNullable(constants.get(signal));
  }

  @Override
  public Optional<Parts> parts(RawCell cell, IntSupplier inner) {
    if (stores(cell)) {
      return Optional.of(
          new Parts(
              Optional.empty(),
              Optional.of(
                  new Storage(Math.max(cell.signal("DI"), cell.signal("M")), cell.signal("Q")))));
    }
    return counts(cell)
            && mode(cell).equals("LOGIC")
            && cell.signal("OFX") < 0
            && cell.signal("F") >= 0
        ? Optional.of(
            new Parts(
                Optional.of(
                    new Primitive.Lut(
                        cell.signal("F"),
                        IntArrayList.toList(Ecp5.PINS.stream().mapToInt(cell::signal)),
                        Primitive.table(cell, "INITVAL"),
                        false)),
                Optional.empty()))
        : Optional.empty();
  }

  @Override
  public String lutName(String name) {
    return name;
  }

  @Override
  public String flipFlopName(String name) {
    return name;
  }

  /** The router chooses the pins. */
  @Override
  public IntList pins() {
    return IntArrayList.toList(Ecp5.PINS.stream().mapToInt(pin -> grade.cell("lut")));
  }

  @Override
  public boolean staysPlain(IntList reads) {
    return true;
  }

  @Override
  public boolean pairs(int readers) {
    return true;
  }

  @Override
  public RawCell lut(String name, Primitive.Lut lut) {
    return lut.cell(name, LOGIC, "INITVAL", Ecp5.PINS, "F", IntList.of());
  }

  @Override
  public List<RawCell> flipFlop(String name, RawCell like, Storage storage, Optional<RawCell> lut) {
    RawCell cell =
        like.renamed(name)
            .withParameter("SD", lut.isPresent() ? "1 " : "0 ")
            .withPin("DI", Cell.Direction.IN, lut.isPresent() ? storage.data() : RawModule.NONE)
            .withPin("M", Cell.Direction.IN, lut.isPresent() ? RawModule.NONE : storage.data())
            .withPin("Q", Cell.Direction.OUT, storage.output());
    return Stream.concat(lut.stream(), Stream.of(cell)).toList();
  }

  @Override
  public int layer(RawCell plain) {
    return stores(plain) ? COLUMNS : 0;
  }

  @Override
  public RawCell netlistLut(String name, Primitive.Lut lut) {
    return lut.cell(name, Ecp5.LUT, "INIT", Ecp5.PINS, "Z", IntList.of(RawModule.ZERO));
  }

  @Override
  public RawCell netlistFlipFlop(String name, RawCell like, Storage storage) {
    return like.renamed(name)
        .withPin("DI", Cell.Direction.IN, storage.data())
        .withPin("Q", Cell.Direction.OUT, storage.output());
  }

  /** It forgets which half of a slice a carry is, and charges each with the delay of both. */
  @Override
  public boolean reloadsExactly() {
    return false;
  }

  @Override
  public boolean goesIntoPad(RawCell own) {
    return own.attributes().containsKey("syn_useioff");
  }

  @Override
  public String logicMark() {
    return "/SLICE";
  }
}
