package dev.canopy.internal.logic.rows;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.algebra.Lemma;
import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowArraysTest {
  private static RowArrays arrays(Aig aig) {
    return new RowArrays(aig, new SplittableRandom(1));
  }

  private static LutNetwork proved(Aig aig, int k, int rowsPerStage) {
    Rebuilding step = arrays(aig).rebuilt(k, rowsPerStage).orElseThrow();
    MoveRecord stored = MoveRecord.parse(MoveRecord.NONE.after(Optional.of(step)).text());
    LutNetwork luts =
        LutNetworkBuilder.cleaned(
            stored.rebuilding().orElseThrow().proved(() -> false).orElseThrow());
    Circuits.assertEquivalent(aig, step.before());
    Circuits.assertEquivalent(aig, luts);
    assertTrue(luts.widest() <= k);
    return luts;
  }

  @ParameterizedTest
  @CsvSource({"3, 0", "4, 0", "6, 0", "4, 1", "4, 3", "5, 2", "6, 3", "6, 4", "8, 5"})
  void everyFormIsProvedAndKeepsTheFunction(int k, int rowsPerStage) {
    for (Aig aig : List.of(Circuits.divider(7), Circuits.root(7))) {
      assertTrue(arrays(aig).cells() >= 28);
      proved(aig, k, rowsPerStage);
    }
  }

  @Test
  void aBitTakesOneLutAndAStageSavesLevels() {
    assertTrue(proved(Circuits.root(12), 6, 0).luts() <= 12 * 15 / 2);
    Aig divider = Circuits.divider(12);
    assertTrue(proved(divider, 6, 0).luts() <= 12 * 13 / 2 + 3 * 12 + 3);
    assertTrue(3 * proved(divider, 6, 3).depth() < 2 * proved(divider, 6, 1).depth());
  }

  @Test
  void twoArraysAreFoundAmongOtherLogicWhateverTheOrderOfTheirInputs() {
    List<Integer> order =
        new ArrayList<>(IntStream.rangeClosed(1, 37).map(Lit::of).boxed().toList());
    Collections.shuffle(order, new Random(1));
    int[] inputs = order.stream().mapToInt(Integer::intValue).toArray();
    AigBuilder builder = new AigBuilder(inputs.length, 0);
    Aig divider = Circuits.divider(8);
    Aig root = Circuits.root(10);
    int[] quotient = Lit.map(builder.append(divider, Arrays.copyOf(inputs, 16)), divider.outputs());
    int[] digits =
        Lit.map(builder.append(root, Arrays.copyOfRange(inputs, 16, 36)), root.outputs());
    Aig both =
        builder.build(
            IntStream.concat(
                    Arrays.stream(quotient).map(bit -> builder.and(bit, inputs[36])),
                    Arrays.stream(digits))
                .toArray());
    assertEquals(8 * 9 / 2 + 10 * 13 / 2, arrays(both).cells());
    proved(both, 6, 0);
  }

  @Test
  void otherLogicHasNone() {
    for (Aig aig :
        List.of(Circuits.multiplier(8), Circuits.adder(32), Circuits.randomAig(1, 30, 900))) {
      assertEquals(0, arrays(aig).cells());
    }
  }

  @Test
  void aLemmaNeedsItsAssumptionsAndMayOnlyAssumeWhatIsProved() {
    Rebuilding step = arrays(Circuits.root(7)).rebuilt(6, 0).orElseThrow();
    Lemma induction = step.lemmas().get(4);
    List<Lemma> unfounded =
        List.of(
            induction,
            new Lemma(induction.cut(), IntList.of(), induction.given(), induction.made()));
    for (Lemma lemma : unfounded) {
      assertEquals(
          Optional.empty(),
          new Rebuilding(step.before(), List.of(), List.of(lemma)).proved(() -> false));
    }
    assertTrue(
        new Rebuilding(step.before(), List.of(), step.lemmas().subList(0, 5))
            .proved(() -> false)
            .isPresent());
  }
}
