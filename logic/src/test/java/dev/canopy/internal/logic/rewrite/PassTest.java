package dev.canopy.internal.logic.rewrite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PassTest {
  private final Structures structures = new Structures();

  private Pass.Context tools(long seed) {
    return new Pass.Context(
        structures, 4, PortLevels.NONE, new SplittableRandom(seed), () -> false);
  }

  @Property(seed = "1", tries = 400)
  void everyPassKeepsTheFunction(@ForAll long seed, @ForAll Pass pass) {
    Aig aig =
        Splitter.split(Circuits.randomGates(seed, 12, 50, 3), Splitter.Rule.BALANCED, 4).aig();
    Aig result = pass.apply(aig, tools(seed)).aig();
    Circuits.assertEquivalent(aig, result);
    if (List.of(Pass.REWRITE, Pass.REFACTOR, Pass.RESUBSTITUTE).contains(pass)) {
      assertTrue(result.gateCount() <= aig.gateCount());
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"REWRITE", "REFACTOR", "RESUBSTITUTE"})
  void shrinkingPassesRemoveRedundancy(Pass pass) {
    Aig aig = Circuits.randomAig(3, 14, 500);
    assertTrue(pass.apply(aig, tools(1)).aig().gateCount() < 0.9 * aig.gateCount());
  }

  @ParameterizedTest
  @EnumSource(names = {"BALANCE", "PACK", "SOP_BALANCE"})
  void balancingPassesShortenAChain(Pass pass) {
    AigBuilder builder = new AigBuilder(16, 16);
    Aig chain =
        builder.build(
            new int[] {
              IntStream.rangeClosed(1, 16).map(Lit::of).reduce(builder::and).orElseThrow()
            });
    assertTrue(pass.apply(chain, tools(1)).aig().depth() < chain.depth());
  }

  @Property(seed = "2", tries = 200)
  void everyStructureComputesItsTable(
      @ForAll long seed, @ForAll @IntRange(max = 8) int variables, @ForAll boolean dense) {
    BitSet bits = BitSet.valueOf(new Random(seed).longs(4).toArray());
    long[] table =
        dense || variables == 0
            ? Truth.of(variables, bits::get)
            : Circuits.tables(Circuits.randomAig(seed, variables, 10))[0];
    for (Aig structure : structures.of(table, variables)) {
      assertArrayEquals(table, Circuits.tables(structure)[0]);
    }
  }

  @Test
  void commonFunctionsGetTheirSmallestStructures() {
    assertEquals(
        4, structures.of(Truth.of(3, m -> Integer.bitCount(m) >= 2), 3).get(0).gateCount());
    assertEquals(
        9, structures.of(Truth.of(4, m -> Integer.bitCount(m) % 2 == 1), 4).get(0).gateCount());
    assertEquals(
        9, structures.of(Truth.of(6, m -> ((m >> (2 + (m & 3))) & 1) != 0), 6).get(0).gateCount());
  }

  @Property(seed = "3", tries = 100)
  void twoLutsThatShareAnInputAreFoundAgain(@ForAll long seed) {
    Random random = new Random(seed);
    int inner = random.nextInt();
    int outer = random.nextInt();
    long[] table =
        Truth.of(6, m -> ((outer >> ((m >> 3) | (((inner >> (m & 15)) & 1) << 3))) & 1) != 0);
    AigBuilder builder = new AigBuilder(6, 64);
    int root =
        Curtis.find(table, 6, 1 << 3, 4)
            .orElseThrow()
            .build(IntStream.rangeClosed(1, 6).map(Lit::of).toArray(), structures, builder);
    assertArrayEquals(table, Circuits.tables(builder.build(new int[] {root}))[0]);
  }

  @Property(seed = "4", tries = 200)
  void anExpansionKeepsTheFunction(@ForAll long seed) {
    Aig left = Circuits.randomAig(seed, 10, 40);
    Aig right = Circuits.randomAig(seed + 1, 10, 40);
    AigBuilder builder = new AigBuilder(11, 200);
    int root =
        builder.mux(
            Lit.of(11),
            Lit.map(
                builder.append(left, IntStream.rangeClosed(1, 10).map(Lit::of).toArray()),
                left.output(0)),
            Lit.map(
                builder.append(right, IntStream.rangeClosed(1, 10).map(Lit::of).toArray()),
                right.output(0)));
    Aig aig = builder.build(new int[] {root});
    Optional<Aig> tree = Shannon.expand(aig);
    Assume.that(tree.isPresent());
    Circuits.assertEquivalent(aig, tree.orElseThrow());
  }
}
