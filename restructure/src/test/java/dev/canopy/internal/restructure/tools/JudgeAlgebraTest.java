package dev.canopy.internal.restructure.tools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.algebra.Identity;
import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.heaps.Heaps;
import dev.canopy.internal.logic.heaps.build.Rebuilder;
import dev.canopy.internal.logic.heaps.build.Style;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.sums.Majorities;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class JudgeAlgebraTest {
  private static final Aig MULTIPLIER = Circuits.multiplier(12);

  private final Judge judge = new Judge(1000, () -> false);

  private static Rebuilder.Result rebuilt(Style style) {
    Heaps heaps =
        Heaps.of(
            MULTIPLIER,
            new Majorities(MULTIPLIER),
            List.of(),
            new SplittableRandom(1),
            () -> false);
    assertEquals(1, heaps.all().size());
    return Rebuilder.of(heaps, any -> style, () -> false).orElseThrow();
  }

  /** With a new bit that is flipped for one pattern of so many inputs. */
  private static Rebuilding withFault(Rebuilding step, int inputs) {
    LooseNetwork logic = new LooseNetwork(step.before());
    Identity identity = step.identities().get(0);
    IntList order = new IntArrayList(identity.order());
    int all = Lit.TRUE;
    for (int input = 1; input <= inputs; input++) {
      all =
          Lit.of(
              logic.add(
                  new int[] {all, Lit.of(input, input % 3 == 0)},
                  Truth.of(2, minterm -> minterm == 3)));
      order.add(0, Lit.node(all));
    }
    IntList made = new IntArrayList(identity.made());
    made.set(
        9,
        Lit.of(
            logic.add(new int[] {all, made.getInt(9)}, Truth.of(2, minterm -> minterm % 3 != 0))));
    order.add(0, Lit.node(made.getInt(9)));
    return sorted(logic, new Identity(identity.given(), made, order));
  }

  private static Rebuilding sorted(LooseNetwork logic, Identity identity) {
    LooseNetwork.Sorted sorted = logic.sorted(identity.literals().toArray()).orElseThrow();
    return new Rebuilding(sorted.network(), List.of(identity.mapped(sorted::of)));
  }

  @Test
  void aRebuiltMultiplierIsProvedAndIsSmallOrShallow() {
    for (Style style : List.of(Style.smallest(6), Style.fastest(6, 1000))) {
      Rebuilder.Result result = rebuilt(style);
      Circuits.assertEquivalent(MULTIPLIER, judge.after("test", result.step()).orElseThrow());
      Circuits.assertEquivalent(MULTIPLIER, result.luts());
      assertTrue(
          result.luts().widest() <= 6
              && (!style.trees() ? result.luts().luts() <= 12 * 12 : result.luts().depth() <= 8),
          result.luts().luts() + " LUTs at depth " + result.luts().depth());
    }
  }

  @Test
  void aWideTreeIsLinkedToItsAddersUnlessItHasARareFault() {
    Aig wide = Circuits.multiplier(28);
    Rebuilder.Result result =
        Rebuilder.of(
                Heaps.of(
                    wide, new Majorities(wide), List.of(), new SplittableRandom(1), () -> false),
                any -> Style.fastest(6, 1000),
                () -> false)
            .orElseThrow();
    LutNetwork adders = judge.after("test", result.step()).orElseThrow();
    assertEquals(Verdict.EQUIVALENT, judge.compare(adders, result.luts(), () -> false).verdict());

    // The top bit flips where the product has a long run of ones.
    LutNetworkBuilder faulty = new LutNetworkBuilder(wide.inputs());
    int[] outputs = Lit.map(faulty.append(result.luts()), result.luts().outputs());
    int run =
        Arrays.stream(outputs, 4, 28)
            .reduce(
                Lit.TRUE,
                (a, b) -> faulty.add(new int[] {a, b}, Truth.of(2, minterm -> minterm == 3)));
    outputs[55] =
        faulty.add(new int[] {run, outputs[55]}, Truth.of(2, minterm -> minterm % 3 != 0));
    assertEquals(
        Verdict.DIFFERENT, judge.compare(adders, faulty.build(outputs), () -> false).verdict());
  }

  @Test
  void aFaultOnOnePatternIsRefusedAndAGrossOneEndsTheRun() {
    Rebuilding step = rebuilt(Style.smallest(6)).step();
    assertEquals(Optional.empty(), judge.after("test", withFault(step, MULTIPLIER.inputs())));
    assertThrows(Disproof.class, () -> judge.after("test", withFault(step, 1)));
    assertEquals(0, judge.tally().proved());
  }

  @Test
  void aProductThatIsOnlySaidToVanishIsRefused() {
    for (boolean vanishes : List.of(true, false)) {
      LooseNetwork logic = new LooseNetwork(MULTIPLIER.asLuts());
      long[] and = Truth.of(2, minterm -> minterm == 3);
      // An odd product needs odd operands, and the greatest starts with ones.
      int[] bits = Arrays.stream(MULTIPLIER.outputs()).skip(vanishes ? 0 : 14).toArray();
      int all =
          vanishes
              ? logic.add(new int[] {bits[0], Lit.of(1, true)}, and)
              : Lit.node(
                  Arrays.stream(bits)
                      .reduce((a, b) -> Lit.of(logic.add(new int[] {a, b}, and)))
                      .orElseThrow());
      Rebuilding step =
          sorted(
              logic,
              new Identity(IntList.of(Lit.of(all)), IntList.of(Lit.FALSE), IntList.of(all, -all)));
      assertEquals(vanishes, judge.after("test", step).isPresent());
    }
  }
}
