package dev.canopy.internal.netlist.format.blif;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.format.NetBuilder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One model of a BLIF file, before flattening. */
final class Model {
  record Port(String name, int line) {}

  record Logic(String output, List<String> inputs, NetBuilder.Gate gate, int line) {}

  record State(Latch latch, int line) {}

  record Instance(Cell cell, int line) {}

  record Initial(String net, String value, int line) {}

  final String name;
  final int line;
  final List<Port> inputs = new ArrayList<>();
  final List<Port> outputs = new ArrayList<>();
  final List<Port> clocks = new ArrayList<>();
  final List<Logic> logic = new ArrayList<>();
  final List<State> latches = new ArrayList<>();
  final List<Instance> instances = new ArrayList<>();
  final List<Initial> initials = new ArrayList<>();
  boolean declaredBlackBox;
  private @Nullable Set<String> inputNames;
  private @Nullable Set<String> outputNames;
  private @Nullable Set<String> portNames;

  Model(String name, int line) {
    this.name = name;
    this.line = line;
  }

  /** A model with nothing inside is opaque even without {@code .blackbox}. */
  boolean isBlackBox() {
    return declaredBlackBox || (logic.isEmpty() && latches.isEmpty() && instances.isEmpty());
  }

  long elements() {
    return (long) inputs.size() + outputs.size() + logic.size() + latches.size() + instances.size();
  }

  Set<String> outputNames() {
    if (outputNames == null) {
      outputNames = new HashSet<>(names(outputs));
    }
    return outputNames;
  }

  Cell.Direction direction(String port) {
    if (inputNames == null) {
      inputNames = new HashSet<>(names(inputs));
    }
    if (!outputNames().contains(port)) {
      return Cell.Direction.IN;
    }
    return inputNames.contains(port) ? Cell.Direction.EITHER : Cell.Direction.OUT;
  }

  Set<String> portNames() {
    if (portNames == null) {
      portNames = new HashSet<>(outputNames());
      portNames.addAll(names(inputs));
      portNames.addAll(names(clocks));
    }
    return portNames;
  }

  static List<String> names(List<Port> ports) {
    return ports.stream().map(Port::name).toList();
  }
}
