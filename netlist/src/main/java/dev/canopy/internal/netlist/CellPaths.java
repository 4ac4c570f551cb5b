package dev.canopy.internal.netlist;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The ways by which a signal that leaves a design's logic can come back to it within a clock cycle.
 * Where a cell's paths are unknown, all of its inputs reach all of its outputs.
 */
public record CellPaths(List<Passage> passages) {
  /**
   * Each of these sinks reaches each of these sources. Both are indices into the shell's lists.
   *
   * @param model that of the cell in between; empty for a latch or the outside
   * @param ports the cell's port for each sink
   */
  public record Passage(IntList sinks, IntList sources, String model, List<String> ports) {}

  /**
   * What the user knows beyond the file.
   *
   * @param registered accepts the models that have no path from an input to an output
   * @param outside whether any output port may reach any input port outside the file
   */
  public record Assumptions(Predicate<String> registered, boolean outside) {
    public static final Assumptions NONE = new Assumptions(model -> false, false);
  }

  public static CellPaths of(Shell shell, Assumptions assumptions) {
    Finder finder = new Finder(shell);
    Map<String, Optional<CellFamily>> families = new HashMap<>();
    for (Cell cell : shell.cells()) {
      if (!assumptions.registered().test(cell.model())) {
        finder.add(cell, families.computeIfAbsent(cell.model(), CellFamily::of));
      }
    }
    for (Latch latch : shell.latches()) {
      if (latch.trigger() != null && latch.trigger().type().startsWith("a")) {
        finder.add(List.of(latch.input(), latch.trigger().clock()), List.of(latch.output()));
      }
    }
    if (assumptions.outside()) {
      finder.add(shell.outputs(), shell.inputs());
    }
    return new CellPaths(finder.passages);
  }

  /** A rule for the whole logic under which no loop can close. */
  public PathRule rule() {
    BitSet sources = new BitSet();
    BitSet sinks = new BitSet();
    for (Passage passage : passages) {
      passage.sources().intStream().forEach(sources::set);
      passage.sinks().intStream().forEach(sinks::set);
    }
    return new PathRule(sources, sinks);
  }

  private static final class Finder {
    final List<Passage> passages = new ArrayList<>();
    private final Shell shell;
    private final Map<String, Integer> sources = new HashMap<>();
    private final Map<String, Integer> sinks = new HashMap<>();
    private final Set<String> withKnownDriver = new HashSet<>();

    Finder(Shell shell) {
      this.shell = shell;
    }

    /** Most circuits have no cells, and need no index. */
    private void index() {
      if (!sources.isEmpty()) {
        return;
      }
      shell.sources().forEach(net -> sources.put(net, sources.size()));
      shell.sinks().forEach(net -> sinks.put(net, sinks.size()));
      withKnownDriver.addAll(shell.netsWithKnownDriver());
    }

    void add(Cell cell, Optional<CellFamily> family) {
      index();
      List<String> from = new ArrayList<>();
      List<String> to = new ArrayList<>();
      List<String> ports = new ArrayList<>();
      for (Cell.Pin pin : cell.pins()) {
        if (pin.direction() != Cell.Direction.OUT
            && sinks.containsKey(pin.net())
            && family.map(known -> known.passes(pin.port())).orElse(true)) {
          from.add(pin.net());
          ports.add(pin.port());
        }
        if (pin.mayDrive(withKnownDriver)) {
          to.add(pin.net());
        }
      }
      add(from, to, cell.model(), ports);
    }

    void add(List<String> from, List<String> to) {
      add(from, to, "", List.of());
    }

    private void add(List<String> from, List<String> to, String model, List<String> ports) {
      index();
      Passage passage = new Passage(indices(from, sinks), indices(to, sources), model, ports);
      if (!passage.sinks().isEmpty() && !passage.sources().isEmpty()) {
        passages.add(passage);
      }
    }

    private static IntList indices(List<String> nets, Map<String, Integer> index) {
      return new IntArrayList(nets.stream().map(index::get).filter(Objects::nonNull).toList());
    }
  }
}
