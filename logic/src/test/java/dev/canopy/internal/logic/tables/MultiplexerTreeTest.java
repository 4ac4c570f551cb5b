package dev.canopy.internal.logic.tables;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import java.util.BitSet;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MultiplexerTreeTest {
  @Property(tries = 60, seed = "1")
  void anyLogicIsBuiltRightWithinItsDepth(@ForAll long seed) {
    Random random = new Random(seed);
    int k = random.nextInt(3, 8);
    Aig logic = Circuits.randomAig(seed, random.nextInt(1, 16), 150);
    LutNetwork tree = MultiplexerTree.of(logic, k, Integer.MAX_VALUE, () -> false).orElseThrow();
    Circuits.assertEquivalent(logic, tree);
    assertTrue(tree.widest() <= k && tree.depth() <= MultiplexerTree.depth(logic.inputs(), k));
    assertEquals(
        Verdict.EQUIVALENT, TruthTables.compare(logic, tree, () -> false).orElseThrow().verdict());
  }

  @Test
  void aFaultOnOnePatternIsFound() {
    Aig divider = Circuits.divider(8);
    LutNetwork tree = MultiplexerTree.of(divider, 6, Integer.MAX_VALUE, () -> false).orElseThrow();
    BitSet ones = BitSet.valueOf(new long[] {0xa6d3});
    AigBuilder builder = new AigBuilder(divider.inputs(), divider.gateCount());
    int[] outputs = Lit.map(builder.append(divider), divider.outputs());
    outputs[3] =
        builder.xor(
            outputs[3],
            IntStream.range(0, divider.inputs())
                .map(input -> Lit.of(input + 1, !ones.get(input)))
                .reduce(Lit.TRUE, builder::and));
    assertEquals(
        Optional.of(new Equivalence.Finding(Verdict.DIFFERENT, 3, ones)),
        TruthTables.compare(builder.build(outputs), tree, () -> false));
    assertEquals(
        Optional.empty(), MultiplexerTree.of(divider, 6, tree.gateCount() / 2, () -> false));
  }
}
