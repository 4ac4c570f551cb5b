package dev.canopy.internal.logic.proof;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.io.BadInput;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lines up the logic of one design with that of another, by the names at its edge. */
public final class PortMatching {
  /** The two designs do not have the same ports, latches or cells. */
  public static final class Mismatch extends Exception {
    Mismatch(String message) {
      super(message);
    }
  }

  private PortMatching() {}

  /**
   * The nets that must agree, by what reads them: output ports by name, latch inputs and clocks by
   * their latch's output, cell pins by the cell's place and port.
   */
  private static Map<String, String> readers(Shell shell, boolean byPosition) {
    Map<String, String> nets = new LinkedHashMap<>();
    for (int i = 0; i < shell.outputs().size(); i++) {
      nets.put("output " + (byPosition ? "#" + i : shell.outputs().get(i)), shell.outputs().get(i));
    }
    for (int i = 0; i < shell.latches().size(); i++) {
      Latch latch = shell.latches().get(i);
      String name = "latch " + (byPosition ? "#" + i : latch.output());
      nets.put(name, latch.input());
      latch.clock().ifPresent(clock -> nets.put("the clock of " + name, clock));
    }
    for (int i = 0; i < shell.cells().size(); i++) {
      for (Cell.Pin pin : shell.cells().get(i).pins()) {
        nets.put(
            "pin " + pin.port() + " of cell #" + i + " (" + shell.cells().get(i).model() + ")",
            pin.net());
      }
    }
    return nets;
  }

  /**
   * Both designs' logic over the first one's inputs, with one output for each reader of both.
   *
   * @param readers what each output is, in words
   */
  public record Pair(Aig first, Aig second, List<String> readers) {}

  /** A clock that only one design has, as {@code --latch-clock} adds, is not compared. */
  public static Pair match(Design a, Design b, boolean byPosition) throws Mismatch {
    Map<String, String> left = readers(a.shell(), byPosition);
    Map<String, String> right = readers(b.shell(), byPosition);
    for (String reader : Stream.concat(left.keySet().stream(), right.keySet().stream()).toList()) {
      if (left.containsKey(reader) != right.containsKey(reader)
          && !reader.startsWith("the clock")) {
        throw new Mismatch(
            reader
                + " is only in the "
                + (left.containsKey(reader) ? "first" : "second")
                + " design");
      }
    }
    checkState(a.shell(), b.shell(), byPosition);
    Map<String, Integer> inputs = new HashMap<>();
    List<String> first = sourceKeys(a.shell(), byPosition);
    List<String> second = sourceKeys(b.shell(), byPosition);
    Stream.concat(first.stream(), second.stream())
        .forEach(key -> inputs.putIfAbsent(key, Lit.of(inputs.size() + 1)));
    List<String> common = left.keySet().stream().filter(right::containsKey).toList();
    Aig x = view(a, first, inputs, common.stream().map(left::get).toList());
    Aig y = view(b, second, inputs, common.stream().map(right::get).toList());
    int[] fanouts = y.fanoutCounts();
    for (String key : second) {
      int node = Lit.node(requireNonNull(inputs.get(key)));
      if (node > first.size() && fanouts[node] > 0) {
        throw new Mismatch("input " + key + " is only in the second design");
      }
    }
    return new Pair(withInputs(x, first.size()), withInputs(y, first.size()), common);
  }

  /** The first design as the original of the second, for finding new loops. They must match. */
  static Loops.Original asOriginal(Design a, Design b, boolean byPosition) {
    Map<String, Integer> inputs = indices(sourceKeys(a.shell(), byPosition));
    List<String> keys = sourceKeys(b.shell(), byPosition);
    Map<String, Integer> sinks = indices(a.shell().sinks());
    Map<String, String> left = readers(a.shell(), byPosition);
    Map<String, IntList> outputs = new HashMap<>();
    readers(b.shell(), byPosition)
        .forEach(
            (reader, net) -> {
              Integer sink = sinks.get(left.get(reader));
              if (sink != null) {
                outputs.computeIfAbsent(net, any -> new IntArrayList()).add(sink.intValue());
              }
            });
    return new Loops.Original(
        a.logic(),
        input -> inputs.getOrDefault(keys.get(input), -1),
        output -> outputs.getOrDefault(b.shell().sinks().get(output), IntList.of()));
  }

  private static Map<String, Integer> indices(List<String> names) {
    Map<String, Integer> indices = new HashMap<>();
    IntStream.range(0, names.size()).forEach(i -> indices.put(names.get(i), i));
    return indices;
  }

  private static void checkState(Shell a, Shell b, boolean byPosition) throws Mismatch {
    Map<String, Latch> others = new HashMap<>();
    b.latches().forEach(latch -> others.put(latch.output(), latch));
    for (int i = 0; i < a.latches().size(); i++) {
      Latch own = a.latches().get(i);
      Latch other = byPosition ? b.latches().get(i) : requireNonNull(others.get(own.output()));
      boolean sameType =
          own.trigger() == null
              || other.trigger() == null
              || own.trigger().type().equals(other.trigger().type());
      if (!sameType
          || Math.min(own.initial(), Latch.DONT_CARE)
              != Math.min(other.initial(), Latch.DONT_CARE)) {
        throw new Mismatch("latch " + own.output() + " has another type or initial value");
      }
    }
    if (!a.initialValues().equals(b.initialValues())) {
      throw new Mismatch("the cells differ in their initial values");
    }
    if (!parameters(a).equals(parameters(b))) {
      throw new Mismatch("the cells differ in number or in their parameters");
    }
  }

  private static List<Set<Annotation>> parameters(Shell shell) {
    return shell.cells().stream()
        .map(
            cell ->
                cell.annotations().stream()
                    .filter(note -> note.keyword().equals(".param"))
                    .collect(Collectors.toSet()))
        .toList();
  }

  private static List<String> sourceKeys(Shell shell, boolean byPosition) {
    Map<String, String> keys = new HashMap<>();
    for (int i = 0; byPosition && i < shell.inputs().size(); i++) {
      keys.put(shell.inputs().get(i), "#" + i);
    }
    for (int i = 0; byPosition && i < shell.latches().size(); i++) {
      keys.put(shell.latches().get(i).output(), "latch #" + i);
    }
    return shell.sources().stream().map(net -> keys.getOrDefault(net, net)).toList();
  }

  private static Aig view(
      Design design, List<String> keys, Map<String, Integer> inputs, List<String> nets) {
    Aig aig = CompactLogic.of(design);
    AigBuilder builder = new AigBuilder(inputs.size(), aig.gateCount());
    int[] literals =
        builder.append(
            aig, keys.stream().mapToInt(key -> requireNonNull(inputs.get(key))).toArray());
    Map<String, Integer> byNet = new HashMap<>();
    for (int i = 0; i < aig.inputs(); i++) {
      byNet.put(design.shell().sources().get(i), literals[i + 1]);
    }
    for (int i = 0; i < aig.outputCount(); i++) {
      byNet.put(design.shell().sinks().get(i), Lit.map(literals, aig.output(i)));
    }
    return builder.build(
        nets.stream().mapToInt(net -> byNet.getOrDefault(net, Lit.FALSE)).toArray());
  }

  /** Drops the last inputs, which nothing reads. */
  private static Aig withInputs(Aig aig, int inputs) {
    AigBuilder builder = new AigBuilder(inputs, aig.gateCount());
    int[] literals =
        builder.append(
            aig,
            IntStream.rangeClosed(1, aig.inputs())
                .map(input -> input <= inputs ? Lit.of(input) : Lit.FALSE)
                .toArray());
    return builder.build(Lit.map(literals, aig.outputs()));
  }

  /** Whether the designs have as many ports and latches, but some kind of them is named anew. */
  public static boolean needsPositions(Design a, Design b) {
    List<List<String>> x = edgeNames(a.shell());
    List<List<String>> y = edgeNames(b.shell());
    return IntStream.range(0, x.size()).allMatch(kind -> x.get(kind).size() == y.get(kind).size())
        && IntStream.range(0, x.size()).anyMatch(kind -> isRenamed(x.get(kind), y.get(kind)));
  }

  private static List<List<String>> edgeNames(Shell shell) {
    return List.of(
        shell.inputs(), shell.outputs(), shell.latches().stream().map(Latch::output).toList());
  }

  /** Tools number the unnamed ports of an AIGER file alike, but for leading zeros. */
  private static boolean isRenamed(List<String> a, List<String> b) {
    UnaryOperator<List<String>> unpadded =
        names -> names.stream().map(name -> name.replaceFirst("(?<!\\d)0+(?=\\d+$)", "")).toList();
    return !a.equals(b)
        && (Collections.disjoint(Set.copyOf(a), Set.copyOf(b))
            || unpadded.apply(a).equals(unpadded.apply(b)));
  }

  /** The pair's second graph with one output for each of the shell's sinks; 0 if it has none. */
  private static Aig bySinks(Shell shell, Pair pair, boolean byPosition) {
    Aig aig = pair.second();
    AigBuilder builder = new AigBuilder(aig.inputs(), aig.gateCount());
    int[] outputs = Lit.map(builder.append(aig), aig.outputs());
    Map<String, String> nets = readers(shell, byPosition);
    Map<String, Integer> byNet = new HashMap<>();
    for (int i = 0; i < outputs.length; i++) {
      byNet.putIfAbsent(requireNonNull(nets.get(pair.readers().get(i))), outputs[i]);
    }
    return builder.build(
        shell.sinks().stream().mapToInt(net -> byNet.getOrDefault(net, Lit.FALSE)).toArray());
  }

  /**
   * A user's variant of the design, with the design's inputs and outputs. Refuses one that is seen
   * to differ.
   */
  public static Aig variant(Design design, Design variant, String file) {
    try {
      boolean byPosition = needsPositions(design, variant);
      Pair pair = match(design, variant, byPosition);
      int differs = Simulation.firstDifference(pair.first(), pair.second(), 64, 1);
      if (differs >= 0) {
        throw new BadInput(
            file,
            0,
            "this is no variant of the circuit: it differs at " + pair.readers().get(differs));
      }
      return bySinks(design.shell(), pair, byPosition);
    } catch (Mismatch e) {
      throw new BadInput(file, 0, "this is no variant of the circuit: " + e.getMessage());
    }
  }
}
