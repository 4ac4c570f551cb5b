package dev.canopy.internal.netlist.format.json;

import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The cells of Yosys that are the latches of BLIF. */
record StateCell(String type, String trigger, String clockPort) {
  static final List<StateCell> ALL =
      List.of(
          new StateCell("$_DFF_P_", "re", "C"),
          new StateCell("$_DFF_N_", "fe", "C"),
          new StateCell("$_DLATCH_P_", "ah", "E"),
          new StateCell("$_DLATCH_N_", "al", "E"));

  static Optional<StateCell> of(JsonModule.Instance cell) {
    return ALL.stream()
        .filter(
            state ->
                state.type.equals(cell.type)
                    && cell.connections.keySet().equals(Set.of("D", "Q", state.clockPort))
                    && cell.connections.values().stream().allMatch(bits -> bits.length == 1))
        .findFirst();
  }
}
