package dev.canopy.internal.restructure.live;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The LUTs of large rebuilt dividers and roots, which stay as they were proved. A checker loses its
 * way in so many rows once they differ from the record, and a search gains 1 to 4% on them.
 * Immutable.
 */
public final class KeptLuts {
  public static final KeptLuts NONE = new KeptLuts(new LutNetworkBuilder(0).build(new int[0]));

  /** A checker follows any change to arrays on so few inputs. */
  private static final int MOST_FREE_INPUTS = 32;

  private final LutNetwork arrays;

  private KeptLuts(LutNetwork arrays) {
    this.arrays = arrays;
  }

  /** Those that the lemmas of a step put in place. */
  public static KeptLuts of(Rebuilding step) {
    if (step.lemmas().isEmpty()) {
      return NONE;
    }
    LooseNetwork logic = step.rewired();
    BitSet needed = logic.needed();
    int[] roots =
        step.lemmas().stream()
            .flatMapToInt(lemma -> lemma.given().intStream())
            .filter(literal -> needed.get(Lit.node(literal)))
            .toArray();
    return logic
        .sorted()
        .map(
            sorted ->
                large(sorted.network().withOutputs(Arrays.stream(roots).map(sorted::of).toArray())))
        .filter(arrays -> arrays.gateCount() > 0)
        .map(KeptLuts::new)
        .orElse(NONE);
  }

  /** The cones of those outputs that read many inputs. */
  private static LutNetwork large(LutNetwork all) {
    LutNetwork arrays = LutNetworkBuilder.cleaned(all);
    BitSet[] supports = Stream.generate(BitSet::new).limit(arrays.size()).toArray(BitSet[]::new);
    int inputs = 0;
    for (int node : arrays.cone(Arrays.stream(arrays.outputs()), any -> false)) {
      if (arrays.isGate(node)) {
        Arrays.stream(arrays.fanins(node)).forEach(fanin -> supports[node].or(supports[fanin]));
      } else if (node > 0) {
        supports[node].set(inputs++);
      }
    }
    return arrays
        .withOutputs(
            Arrays.stream(arrays.outputs())
                .filter(output -> supports[Lit.node(output)].cardinality() > MOST_FREE_INPUTS)
                .toArray())
        .pruned(new int[arrays.size()]);
  }

  /** Their nodes in a netlist of the same design; none if it has lost half of them. */
  public BitSet in(LutNetwork network) {
    BitSet kept = new BitSet();
    if (arrays.gateCount() > 0) {
      LutNetworkBuilder builder = new LutNetworkBuilder(network.inputs());
      builder.append(arrays);
      int known = builder.size();
      int[] literals = builder.append(network);
      IntStream.range(network.firstGate(), network.size())
          .filter(lut -> Lit.node(literals[lut]) < known)
          .forEach(kept::set);
    }
    return 2 * kept.cardinality() > arrays.gateCount() ? kept : new BitSet();
  }
}
