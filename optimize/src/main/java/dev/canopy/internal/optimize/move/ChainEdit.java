package dev.canopy.internal.optimize.move;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Stage;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.stream.IntStream;

/** Changes to one carry chain. Its stages go by their places, from the first. */
record ChainEdit(Circuit circuit, IntList chain, CircuitEdit edit) {
  /** What some stages do to a carry: they make one, or pass one on. */
  private record Group(int makes, int passes) {}

  Stage stage(int place) {
    return circuit.stage(chain.getInt(place));
  }

  private boolean isRead(int place) {
    return circuit.uses(chain.getInt(place)) > 0;
  }

  /** Ends the chain before a place, and returns the carry into that. */
  int carryInto(int place) {
    return place == 0
        ? stage(0).carryIn()
        : edit.add(
            new Stage(
                Lit.FALSE,
                Lit.FALSE,
                Lit.of(chain.getInt(place - 1)),
                true,
                31 * stage(place - 1).tag() + 1));
  }

  /** Makes the stages from a place on a chain of their own, if there are any. */
  void restart(int place, int carry) {
    if (place < chain.size()) {
      edit.set(
          chain.getInt(place),
          new Stage(stage(place).a(), stage(place).b(), carry, false, stage(place).tag()));
    }
  }

  /**
   * Makes LUTs of some stages. The carry ripples between groups of {@code span}, and within each it
   * is looked ahead. Returns the last one.
   */
  int dissolve(int from, int to, int carryIn, int span) {
    int[] carries = carries(from, to, carryIn, span);
    for (int place = from; place < to; place++) {
      edit.replace(
          chain.getInt(place),
          edit.xor(edit.xor(stage(place).a(), stage(place).b()), carries[place - from]));
    }
    return carries[to - from];
  }

  /** The carry into each place from one to another, in LUTs. */
  int[] carries(int from, int to, int carryIn, int span) {
    int[] carries = new int[to - from + 1];
    carries[0] = carryIn;
    for (int first = from; first < to; first += span) {
      Group[] groups =
          prefixes(
              IntStream.range(first, Math.min(to, first + span))
                  .mapToObj(place -> group(place, isRead(place)))
                  .toArray(Group[]::new));
      for (int i = 0; i < groups.length; i++) {
        carries[first - from + i + 1] =
            edit.or(groups[i].makes(), edit.and(groups[i].passes(), carries[first - from]));
      }
    }
    return carries;
  }

  /**
   * A stage that makes a carry may as well pass one, which is simpler unless its sum is needed
   * anyway.
   */
  private Group group(int place, boolean exact) {
    Stage stage = stage(place);
    return new Group(
        edit.and(stage.a(), stage.b()),
        exact ? edit.xor(stage.a(), stage.b()) : edit.or(stage.a(), stage.b()));
  }

  /** Each with all those before it, as in Sklansky's adder. */
  private Group[] prefixes(Group[] groups) {
    for (int half = 1; half < groups.length; half *= 2) {
      for (int i = 0; i < groups.length; i++) {
        if ((i & half) != 0) {
          Group low = groups[(i & -half) - 1];
          groups[i] =
              new Group(
                  edit.or(groups[i].makes(), edit.and(groups[i].passes(), low.makes())),
                  edit.and(groups[i].passes(), low.passes()));
        }
      }
    }
    return groups;
  }

  /**
   * Lets the stages from a place on start without a carry, and corrects their sums once the true
   * one is there.
   */
  void select(int from) {
    int carry = carryInto(from);
    Group[] passing =
        prefixes(
            IntStream.range(from, chain.size())
                .mapToObj(place -> group(place, true))
                .toArray(Group[]::new));
    int before = Lit.FALSE;
    for (int place = from; place < chain.size(); place++) {
      before =
          edit.add(
              new Stage(
                  stage(place).a(), stage(place).b(), before, place > from, stage(place).tag()));
      edit.replace(
          chain.getInt(place),
          edit.xor(
              before, place == from ? carry : edit.and(carry, passing[place - from - 1].passes())));
    }
  }

  /** Adds the complements instead, which gives the complements of the sums. */
  void flip() {
    int before = Lit.not(stage(0).carryIn());
    for (int place = 0; place < chain.size(); place++) {
      Stage stage = stage(place);
      int mask = stage.equalsCarry() && place == chain.size() - 1 ? 0 : 1;
      before =
          edit.add(new Stage(stage.a() ^ mask, stage.b() ^ mask, before, place > 0, stage.tag()));
      edit.replace(chain.getInt(place), Lit.not(before));
    }
  }
}
