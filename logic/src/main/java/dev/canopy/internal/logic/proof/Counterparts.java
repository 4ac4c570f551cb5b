package dev.canopy.internal.logic.proof;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Shell;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The keys under which the ports, latches and cells of two designs find each other. */
final class Counterparts {
  private static final String CLOCK = "the clock of ";
  private static final String WIRE = "wire ";

  private final boolean byPosition;
  private final boolean latchesByName;
  private final boolean cellsByName;

  /** The pins that either design knows to drive their nets. */
  private final Set<String> drivingPins = new HashSet<>();

  Counterparts(Shell a, Shell b, boolean byPosition) {
    this.byPosition = byPosition;
    latchesByName =
        !outputs(a).equals(outputs(b))
            && haveSameNames(a.latches(), b.latches(), Latch::annotations);
    cellsByName = haveSameNames(a.writtenCells(), b.writtenCells(), Cell::annotations);
    for (Shell shell : List.of(a, b)) {
      pins(shell)
          .forEach(
              (key, pin) -> {
                if (pin.direction() == Cell.Direction.OUT) {
                  drivingPins.add(key);
                }
              });
    }
  }

  private static Set<String> outputs(Shell shell) {
    return shell.latches().stream().map(Latch::output).collect(Collectors.toSet());
  }

  private static <T> boolean haveSameNames(
      List<T> a, List<T> b, Function<T, List<Annotation>> notes) {
    Function<List<T>, Set<String>> names =
        all -> all.stream().map(notes).map(Counterparts::name).collect(Collectors.toSet());
    Set<String> own = names.apply(a);
    return own.size() == a.size()
        && a.size() == b.size()
        && !own.contains("")
        && own.equals(names.apply(b));
  }

  private static String name(List<Annotation> notes) {
    return notes.stream()
        .filter(note -> note.keyword().equals(".cname"))
        .map(Annotation::name)
        .findFirst()
        .orElse("");
  }

  Map<String, Latch> latches(Shell shell) {
    Map<String, Latch> latches = new LinkedHashMap<>();
    for (Latch latch : shell.latches()) {
      latches.put(
          "latch "
              + (latchesByName
                  ? name(latch.annotations())
                  : byPosition ? "#" + latches.size() : latch.output()),
          latch);
    }
    return latches;
  }

  Map<String, Cell> cells(Shell shell) {
    Map<String, Cell> cells = new LinkedHashMap<>();
    for (Cell cell : shell.writtenCells()) {
      cells.put(
          "cell "
              + (cellsByName ? name(cell.annotations()) : "#" + cells.size())
              + " ("
              + cell.model()
              + ")",
          cell);
    }
    return cells;
  }

  private Map<String, Cell.Pin> pins(Shell shell) {
    Map<String, Cell.Pin> pins = new LinkedHashMap<>();
    cells(shell)
        .forEach(
            (key, cell) ->
                cell.pins().forEach(pin -> pins.put("pin " + pin.port() + " of " + key, pin)));
    return pins;
  }

  /**
   * The nets that must agree, by what reads them. A kept wire that nothing reads goes by its name.
   */
  Map<String, String> readers(Shell shell) {
    Map<String, String> nets = new LinkedHashMap<>();
    for (int i = 0; i < shell.outputs().size(); i++) {
      nets.put("output " + (byPosition ? "#" + i : shell.outputs().get(i)), shell.outputs().get(i));
    }
    latches(shell)
        .forEach(
            (key, latch) -> {
              nets.put(key, latch.input());
              latch.clock().ifPresent(clock -> nets.put(CLOCK + key, clock));
            });
    pins(shell).forEach((key, pin) -> nets.put(key, pin.net()));
    Set<String> read = new HashSet<>(nets.values());
    shell.sinks().stream()
        .filter(net -> !read.contains(net))
        .forEach(net -> nets.put(WIRE + net, net));
    return nets;
  }

  /**
   * Whether one design may lack a reader: a clock that {@code --latch-clock} adds, or a kept wire.
   */
  static boolean isOptional(String reader) {
    return reader.startsWith(CLOCK) || reader.startsWith(WIRE);
  }

  /** For each source, what drives it; else its name, which has no space. */
  List<String> sources(Shell shell) {
    Map<String, String> keys = new HashMap<>();
    for (int i = 0; i < shell.inputs().size(); i++) {
      keys.put(shell.inputs().get(i), byPosition ? "#" + i : shell.inputs().get(i));
    }
    latches(shell).forEach((key, latch) -> keys.put(latch.output(), key));
    pins(shell)
        .forEach(
            (key, pin) -> {
              if (drivingPins.contains(key)) {
                keys.putIfAbsent(pin.net(), key);
              }
            });
    return shell.sources().stream().map(net -> keys.getOrDefault(net, net)).toList();
  }
}
