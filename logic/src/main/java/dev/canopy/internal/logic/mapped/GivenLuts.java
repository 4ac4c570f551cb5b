package dev.canopy.internal.logic.mapped;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.BadInput;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A mapped netlist with its LUTs and their names as they are. Only buffers, constants and LUTs that
 * nothing needs are left out.
 */
public record GivenLuts(Design design, MappedDesign mapped) {
  /** Refuses a LUT of more than {@code widest} inputs. */
  public static GivenLuts read(String file, byte[] bytes, boolean tieUndriven, int widest) {
    return read(file, bytes, tieUndriven, widest, name -> false);
  }

  /** The same; see {@link ReadOptions#deviceLuts}. */
  public static GivenLuts read(
      String file, byte[] bytes, boolean tieUndriven, int widest, Predicate<String> deviceLuts) {
    List<ReadOptions.Statement> statements = new ArrayList<>();
    Design design =
        DesignReader.read(
            file, bytes, new ReadOptions(tieUndriven, Optional.of(statements::add), deviceLuts));
    Shell shell = design.shell();
    List<String> names = new ArrayList<>(List.of(""));
    names.addAll(shell.sources());
    Object2IntOpenHashMap<String> literals = new Object2IntOpenHashMap<>();
    design.nets().stream()
        .filter(net -> net.literal() <= Lit.TRUE)
        .forEach(net -> literals.put(net.name(), net.literal()));
    IntStream.range(1, names.size()).forEach(node -> literals.put(names.get(node), Lit.of(node)));
    Draft draft = new Draft(shell.sources().size());
    for (ReadOptions.Statement statement : statements) {
      LutFunction lut = function(file, statement, literals, Math.min(widest, Limits.WIDEST_LUT));
      boolean inverted = Truth.bit(lut.table, 0);
      if (lut.fanins.length == 0 || (lut.isWire() && !inverted)) {
        literals.put(
            statement.output(), Lit.of(lut.fanins.length == 0 ? 0 : lut.fanins[0], inverted));
      } else {
        literals.put(statement.output(), Lit.of(draft.add(lut.fanins, lut.table, 0)));
        names.add(statement.output());
      }
    }
    if (!literals.keySet().containsAll(shell.sinks())) {
      throw new BadInput(file, 0, "this is not a netlist of LUTs; map it first");
    }
    int[] kept = new int[names.size()];
    LutNetwork logic =
        draft.logic(shell.sinks().stream().mapToInt(literals::getInt).toArray()).pruned(kept);
    return new GivenLuts(
        design,
        MappedDesign.ofNamed(
            shell,
            logic,
            IntStream.range(0, kept.length)
                .filter(node -> kept[node] >= 0)
                .mapToObj(names::get)
                .toList()));
  }

  private static LutFunction function(
      String file,
      ReadOptions.Statement statement,
      Object2IntOpenHashMap<String> literals,
      int widest) {
    int width = statement.inputs().size();
    if (width > widest) {
      throw new BadInput(
          file,
          statement.line(),
          "the LUT "
              + BadInput.quote(statement.output())
              + " has "
              + width
              + " inputs, and at most "
              + widest
              + " fit; map the design to smaller LUTs first");
    }
    GateGraph.Builder builder = new GateGraph.Builder(width);
    GateGraph gates =
        builder.build(
            statement
                .gate()
                .build(builder, IntStream.rangeClosed(1, width).map(Lit::of).toArray()));
    long[] table = new long[Truth.words(width)];
    long[] values = new long[gates.size()];
    for (int word = 0; word < table.length; word++) {
      for (int pin = 0; pin < width; pin++) {
        values[pin + 1] = Truth.variableWord(pin, word);
      }
      gates.simulate(values);
      table[word] = Simulation.value(values, gates.output(0));
    }
    int[] reads = statement.inputs().stream().mapToInt(literals::getInt).toArray();
    LutFunction folded = LutFunction.of(reads, table);
    return folded.fanins.length < width
        ? folded
        : new LutFunction(Arrays.stream(reads).map(Lit::node).toArray(), table);
  }
}
