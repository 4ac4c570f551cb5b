package dev.canopy.internal.logic.proof;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.Luts;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.rewrite.Pass;
import dev.canopy.internal.logic.rewrite.PortLevels;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ProverTest {
  private static LutNetwork withOneBitFlipped(LutNetwork network, Random random) {
    int[][] fanins =
        IntStream.range(0, network.size()).mapToObj(network::fanins).toArray(int[][]::new);
    long[][] tables =
        IntStream.range(0, network.size()).mapToObj(network::table).toArray(long[][]::new);
    int node = network.firstGate() + random.nextInt(network.gateCount());
    int minterm = random.nextInt(1 << fanins[node].length);
    tables[node] = Truth.xor(tables[node], Truth.of(fanins[node].length, m -> m == minterm));
    return new LutNetwork(network.inputs(), fanins, tables, network.outputs());
  }

  private static Verdict byTables(Network a, Network b) {
    return Arrays.deepEquals(Circuits.tables(a), Circuits.tables(b))
        ? Verdict.EQUIVALENT
        : Verdict.DIFFERENT;
  }

  @Property(seed = "1", tries = 300)
  void agreesWithTruthTablesWhateverIsClaimed(@ForAll long seed, @ForAll boolean broken) {
    Random random = new Random(seed);
    LutNetwork before = Luts.random(seed, 16, 90, 2 + random.nextInt(5));
    SplittableRandom dice = new SplittableRandom(seed);
    AigBuilder builder = new AigBuilder(16, 500);
    int[] literals = new Structures().decompose(before, builder, dice);
    Trail trail = new Trail();
    Aig gates =
        trail.add(before, Subject.of(builder, Lit.map(literals, before.outputs()), literals));
    Pass.Context tools = new Pass.Context(new Structures(), 4, PortLevels.NONE, dice, () -> false);
    LutNetwork after =
        Pass.apply(List.of(Pass.REWRITE, Pass.BALANCE, Pass.RESUBSTITUTE), gates, tools, trail)
            .asLuts();
    after = broken && after.gateCount() > 0 ? withOneBitFlipped(after, random) : after;
    Verdict expected = byTables(before, after);
    assertEquals(expected, new Trail().prove(before, after, 10_000, () -> false));
    assertEquals(expected, trail.prove(before, after, 10_000, () -> false));
    IntList lies = IntArrayList.wrap(random.ints(after.size(), -1, 2 * before.size()).toArray());
    assertEquals(
        expected,
        Prover.confirm(before, after, lies, new Prover.Effort(10_000, 10_000), () -> false));
  }

  @Property(seed = "2", tries = 200)
  void aCoverWithAWrongLutHasNoProof(@ForAll long seed) {
    Aig aig = Circuits.randomAig(seed, 8, 30);
    IntFunction<int[]> cuts = node -> new int[] {aig.fanin0(node), aig.fanin1(node)};
    int[] literals = Lit.tableWithInputs(aig.size(), aig.size() - 1);
    assertTrue(CoverProof.holds(aig, cuts, aig.asLuts(), literals));
    assertFalse(
        aig.gateCount() > 0
            && CoverProof.holds(
                aig, cuts, withOneBitFlipped(aig.asLuts(), new Random(seed)), literals));
  }
}
