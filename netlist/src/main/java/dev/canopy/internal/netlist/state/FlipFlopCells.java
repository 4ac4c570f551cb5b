package dev.canopy.internal.netlist.state;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Shell;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The flip-flop cells of Yosys and of iCE40, whose names spell out their controls. */
public final class FlipFlopCells {
  private static final Pattern YOSYS =
      Pattern.compile(
          "\\$_(?<sync>S)?DFF(?<type>E|CE)?_(?<clock>[NP])((?<reset>[NP])(?<value>[01]))?(?<enable>[NP])?_");
  private static final Pattern ICE40 =
      Pattern.compile("SB_DFF(?<falling>N)?(?<enable>E)?(?<sync>S(?=[RS]))?(?<reset>[RS])?");

  /** The flip-flop that has no clock. */
  public static final String GLOBAL = "$_FF_";

  private FlipFlopCells() {}

  /** Nothing unless the cell is just what {@link #write} would make of it. */
  static Optional<FlipFlop> read(Cell cell, Shell shell) {
    Map<String, String> nets = new HashMap<>();
    Function<String, String> net = port -> nets.getOrDefault(port, "");
    Matcher yosys = YOSYS.matcher(cell.model());
    Matcher ice40 = ICE40.matcher(cell.model());
    boolean ofYosys = yosys.matches();
    if (!ofYosys && !ice40.matches() && !cell.model().equals(GLOBAL)) {
      return Optional.empty();
    }
    cell.pins().forEach(pin -> nets.put(pin.port(), pin.net()));
    Control control =
        ofYosys
            ? ofYosys(yosys, net)
            : ice40.matches()
                ? ofIce40(ice40, net)
                : new Control(
                    Control.Family.YOSYS,
                    Optional.empty(),
                    Optional.empty(),
                    Optional.empty(),
                    Control.Reset.NONE);
    boolean initial = "1".equals(shell.initialValues().get(net.apply("Q")));
    FlipFlop flipFlop =
        new FlipFlop(
            net.apply("D"),
            net.apply("Q"),
            control,
            initial,
            ofYosys ? "1".equals(yosys.group("value")) : cell.model().endsWith("S"),
            cell.annotations());
    Cell again = write(flipFlop);
    boolean plain =
        again.model().equals(cell.model())
            && again.pins().size() == cell.pins().size()
            && again.pins().stream().allMatch(pin -> nets.containsKey(pin.port()))
            && !(initial && control.family() == Control.Family.ICE40)
            && cell.pins().stream().noneMatch(pin -> pin.direction() == Cell.Direction.EITHER)
            && cell.annotations().stream().noneMatch(note -> note.keyword().equals(".param"));
    return plain ? Optional.of(flipFlop) : Optional.empty();
  }

  /**
   * Lattice's flip-flop, as far as the rules on synchronisers need it. Nothing can write it from
   * this.
   */
  public static Optional<FlipFlop> ofLattice(Cell cell) {
    Map<String, String> nets = new HashMap<>();
    cell.pins().forEach(pin -> nets.put(pin.port(), pin.net()));
    boolean atOnce = cell.annotations().contains(new Annotation(".param", "SRMODE", "\"ASYNC\""));
    Control control =
        new Control(
            Control.Family.YOSYS,
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            atOnce ? Control.Reset.AT_ONCE : Control.Reset.NONE);
    return Optional.ofNullable(nets.get("Q"))
        .filter(any -> cell.model().equals("TRELLIS_FF"))
        .map(
            output ->
                new FlipFlop(
                    nets.getOrDefault("DI", ""),
                    output,
                    control,
                    false,
                    false,
                    cell.annotations()));
  }

  private static Control ofYosys(Matcher name, Function<String, String> net) {
    BiFunction<String, String, Optional<Control.Signal>> signal =
        (group, port) ->
            Optional.ofNullable(name.group(group))
                .map(level -> new Control.Signal(net.apply(port), level.equals("N")));
    return new Control(
        Control.Family.YOSYS,
        signal.apply("clock", "C"),
        signal.apply("enable", "E"),
        signal.apply("reset", "R"),
        timing(name, "CE".equals(name.group("type"))));
  }

  private static Control ofIce40(Matcher name, Function<String, String> net) {
    Function<String, Optional<Control.Signal>> signal =
        group ->
            Optional.ofNullable(name.group(group))
                .map(port -> new Control.Signal(net.apply(port), false));
    return new Control(
        Control.Family.ICE40,
        Optional.of(new Control.Signal(net.apply("C"), name.group("falling") != null)),
        signal.apply("enable"),
        signal.apply("reset"),
        timing(name, name.group("enable") != null));
  }

  private static Control.Reset timing(Matcher name, boolean enableFirst) {
    if (name.group("reset") == null) {
      return Control.Reset.NONE;
    }
    if (name.group("sync") == null) {
      return Control.Reset.AT_ONCE;
    }
    return enableFirst ? Control.Reset.IF_ENABLED : Control.Reset.AT_EDGE;
  }

  /** A flip-flop of iCE40 must start at 0, and its enable and reset act when high. */
  public static Cell write(FlipFlop flipFlop) {
    Control control = flipFlop.control();
    boolean ice40 = control.family() == Control.Family.ICE40;
    String resetPort = ice40 && flipFlop.resetValue() ? "S" : "R";
    List<Cell.Pin> pins = new ArrayList<>();
    BiConsumer<String, String> input =
        (port, net) -> pins.add(new Cell.Pin(port, net, Cell.Direction.IN));
    control.clock().ifPresent(clock -> input.accept("C", clock.net()));
    input.accept("D", flipFlop.input());
    control.enable().ifPresent(enable -> input.accept("E", enable.net()));
    pins.add(new Cell.Pin("Q", flipFlop.output(), Cell.Direction.OUT));
    control.reset().ifPresent(reset -> input.accept(resetPort, reset.net()));
    return new Cell(
        ".subckt",
        ice40 ? ice40Model(control, resetPort) : yosysModel(control, flipFlop.resetValue()),
        pins,
        flipFlop.annotations());
  }

  private static String ice40Model(Control control, String resetPort) {
    return "SB_DFF"
        + (control.clock().orElseThrow().low() ? "N" : "")
        + (control.enable().isPresent() ? "E" : "")
        + (isClocked(control.timing()) ? "S" : "")
        + (control.reset().isPresent() ? resetPort : "");
  }

  private static String yosysModel(Control control, boolean resetValue) {
    Function<Optional<Control.Signal>, String> level =
        signal -> signal.map(own -> own.low() ? "N" : "P").orElse("");
    if (control.clock().isEmpty()) {
      return GLOBAL;
    }
    return (isClocked(control.timing()) ? "$_SDFF" : "$_DFF")
        + (control.enable().isEmpty()
            ? "_"
            : control.timing() == Control.Reset.IF_ENABLED ? "CE_" : "E_")
        + level.apply(control.clock())
        + level.apply(control.reset())
        + (control.reset().isEmpty() ? "" : resetValue ? "1" : "0")
        + level.apply(control.enable())
        + "_";
  }

  private static boolean isClocked(Control.Reset timing) {
    return timing == Control.Reset.AT_EDGE || timing == Control.Reset.IF_ENABLED;
  }
}
