package dev.canopy.internal.logic.retime;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.state.FlipFlop;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Checks that a {@link RetimingStep} keeps what its logic does from the first cycle on. It trusts
 * nothing in the step, and makes only forward moves, which leave no choice: both sides must move to
 * the very same registers on every edge.
 */
public final class StepProof {
  private final RetimingStep step;
  private final RegisterGraph before;
  private final RegisterGraph after;
  private final Chains first;
  private final Chains second;

  private StepProof(RetimingStep step, RegisterGraph before, RegisterGraph after) {
    this.step = step;
    this.before = before;
    this.after = after;
    int vertices = after.size() - step.flipFlops().size();
    IntFunction<long[]> tables = vertex -> after.tables[vertex + step.flipFlops().size()];
    first = new Chains(vertices, tables);
    second = new Chains(vertices, tables);
  }

  /** Whether the step's own logic before it, in this shell, does what its result does. */
  public static boolean holds(Shell shell, RetimingStep step) {
    int flipFlops = FlipFlop.allOf(shell).size();
    LutNetwork after = step.after();
    if (step.before().inputs() != shell.sources().size()
        || step.before().outputCount() != shell.sinks().size()
        || step.movable().length() > flipFlops
        || step.flipFlops().stream().anyMatch(made -> made.like() >= flipFlops)
        || step.origins().size() != after.gateCount()
        || step.lags().size() != after.gateCount()) {
      return false;
    }
    try {
      RegisterGraph before = RegisterGraph.of(shell, step.before(), step.movable());
      return after.inputs() == before.fixedSources() + step.flipFlops().size()
          && after.outputCount() == before.sinks.size() + step.flipFlops().size()
          && new StepProof(step, before, step.graphAfter(shell)).meet();
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private boolean meet() {
    int[] lags = new int[first.fanins.size()];
    for (int node = after.logic.firstGate(); node < after.size(); node++) {
      int origin = origin(node);
      lags[vertex(node)] = step.lags().getInt(node - after.logic.firstGate());
      if (!Arrays.equals(before.tables[origin], after.tables[node])
          || !connect(List.of(before.fanins[origin]), List.of(after.fanins[node]), vertex(node))) {
        return false;
      }
    }
    return connect(before.sinks, after.sinks, Chains.SINK)
        && first.forward(Arrays.stream(lags).map(lag -> -lag).toArray())
        && second.forward(lags)
        && registers(first).equals(registers(second));
  }

  private boolean connect(
      List<RegisterGraph.Edge> olds, List<RegisterGraph.Edge> news, int reader) {
    for (int i = 0; i < olds.size() && olds.size() == news.size(); i++) {
      RegisterGraph.Edge old = olds.get(i);
      RegisterGraph.Edge now = news.get(i);
      boolean sameDriver =
          after.logic.isGate(now.from())
              ? origin(now.from()) == old.from()
              : !before.logic.isGate(old.from()) && before.fixedNodes[old.from()] == now.from();
      if (!sameDriver || old.inverted() != now.inverted()) {
        return false;
      }
      first.connect(vertex(now.from()), reader, old.registers());
      second.connect(vertex(now.from()), reader, now.registers());
    }
    return olds.size() == news.size();
  }

  private int origin(int gate) {
    return step.origins().getInt(gate - after.logic.firstGate());
  }

  private int vertex(int node) {
    return after.logic.isGate(node) ? node - step.flipFlops().size() : node;
  }

  private static List<List<Register>> registers(Chains chains) {
    return chains
        .all()
        .map(chain -> chain.registers.stream().map(Register::behaviour).toList())
        .toList();
  }
}
