package dev.canopy.internal.optimize.move;

import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Stage;
import dev.canopy.internal.optimize.Move;
import dev.canopy.internal.optimize.Survey;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Dissolves, shortens, splits, flips and shares the carry chains that a circuit has. */
final class ChainMoves implements Move {
  /** The cells that a chain's paths must cost before it is worth making faster. */
  private static final double CRITICAL = 1;

  /** The cells at the two ends of a chain that LUTs would not need, about. */
  private static final int ENDS = 4;

  private static final int GROUP = 4;

  @Override
  public String name() {
    return "carries";
  }

  @Override
  public List<Trial> trials(Survey now) {
    List<Trial> trials = new ArrayList<>();
    List<IntList> chains = now.circuit().chains();
    for (IntList chain : chains) {
      new OfChain(now, chain, trials).propose(chains);
    }
    return trials;
  }

  private record OfChain(Survey now, IntList chain, List<Trial> trials) {
    private Stage stage(int place) {
      return now.circuit().stage(chain.getInt(place));
    }

    private void add(String what, long detail, double promise, Consumer<ChainEdit> change) {
      trials.add(
          new Trial(
              List.of(what, stage(0).tag(), chain.size(), detail),
              promise,
              !what.equals("flip"),
              edit -> change.accept(new ChainEdit(now.circuit(), chain, edit))));
    }

    /**
     * The cells that some stages have beyond what LUTs would need. A bit of a comparison with a
     * constant is a third of a LUT, and one of an adder is two.
     */
    private double surplus(int from, int to) {
      return IntStream.range(from, to)
          .mapToDouble(
              place -> {
                long operands =
                    IntStream.of(stage(place).a(), stage(place).b())
                        .filter(literal -> literal > Lit.TRUE)
                        .count();
                return 1
                    - (now.circuit().uses(chain.getInt(place)) > 0
                        ? operands == 2 ? 1.6 : 1
                        : 0.4 * (double) operands);
              })
          .sum();
    }

    /** The cost of the paths along the carry into a place. */
    private double cost(int place) {
      return now.criticality().through(now.packed().carry(chain.getInt(place - 1)));
    }

    void propose(List<IntList> all) {
      int size = chain.size();
      double cost =
          Math.max(
              IntStream.range(1, size).mapToDouble(this::cost).max().orElse(0),
              chain.intStream().mapToDouble(now.criticality()::through).sum());
      double surplus = ENDS + surplus(0, size);
      add("ripple", 0, surplus, own -> own.dissolve(0, size, own.carryInto(0), 1));
      add(
          "groups",
          0,
          size > GROUP ? surplus + cost / 2 : 0,
          own -> own.dissolve(0, size, own.carryInto(0), GROUP));
      add(
          "tree",
          0,
          size > 2 && (cost >= CRITICAL || surplus > ENDS) ? surplus + cost : 0,
          own -> own.dissolve(0, size, own.carryInto(0), size));
      for (int count :
          IntStream.of(1, 2, GROUP, 2 * GROUP).filter(own -> own < size - 1).toArray()) {
        int last = size - count;
        double gain = count <= 2 ? 0.5 : 0;
        add(
            "head",
            count,
            cost(count) / 4 + surplus(0, count) - (cost(count) < CRITICAL ? gain : 0),
            own -> own.restart(count, own.dissolve(0, count, own.carryInto(0), count)));
        add(
            "tail",
            count,
            cost(last) / 2
                + surplus(last, size)
                + (count == 2 ? gain : 0)
                - (count == 1 && stage(last).equalsCarry() ? cost + 1 : 0),
            own -> own.dissolve(last, size, own.carryInto(last), count));
      }
      for (int middle :
          IntStream.of(size / 2, 2 * size / 3)
              .filter(own -> own >= GROUP && cost(own) >= CRITICAL)
              .toArray()) {
        add("select", middle, cost(middle) - (size - middle) / 2.0, own -> own.select(middle));
        add(
            "ahead",
            middle,
            cost(middle) - middle / 2.0,
            own -> own.restart(middle, own.carries(0, middle, stage(0).carryIn(), middle)[middle]));
      }
      add("flip", 0, flipSaving(), ChainEdit::flip);
      all.stream().filter(other -> !other.equals(chain)).forEach(this::share);
    }

    /** The inverters that might go. */
    private double flipSaving() {
      Circuit circuit = now.circuit();
      long sums =
          circuit
              .pins()
              .filter(pin -> Lit.isComplemented(pin) && chain.contains(Lit.node(pin)))
              .count();
      return (double)
              (sums
                  + IntStream.range(0, chain.size())
                      .flatMap(place -> stage(place).reads())
                      .filter(literal -> literal > Lit.TRUE && Lit.isComplemented(literal))
                      .count())
          / 4;
    }

    /** Takes the sums of another chain, for as long as the two add the same. */
    private void share(IntList other) {
      Circuit circuit = now.circuit();
      int phase = stage(0).carryIn() ^ circuit.stage(other.getInt(0)).carryIn();
      int common =
          phase > 1
              ? 0
              : (int)
                  IntStream.range(0, Math.min(chain.size(), other.size()))
                      .takeWhile(
                          place -> {
                            Stage theirs = circuit.stage(other.getInt(place));
                            return AigBuilder.pairKey(
                                    stage(place).a() ^ phase, stage(place).b() ^ phase)
                                == AigBuilder.pairKey(theirs.a(), theirs.b());
                          })
                      .count();
      add(
          "share",
          circuit.stage(other.getInt(0)).tag(),
          common < 2 ? 0 : common + ENDS,
          own -> {
            CircuitEdit edit = own.edit();
            ChainEdit theirs = new ChainEdit(circuit, other, edit);
            IntStream.range(0, common)
                .forEach(
                    place ->
                        edit.replace(chain.getInt(place), Lit.of(other.getInt(place)) ^ phase));
            int carry =
                phase
                    ^ (common == other.size()
                        ? theirs.carryInto(common)
                        : edit.xor(
                            Lit.of(other.getInt(common)),
                            edit.xor(theirs.stage(common).a(), theirs.stage(common).b())));
            if (chain.size() - common <= GROUP) {
              own.dissolve(common, chain.size(), carry, GROUP);
            } else {
              own.restart(common, carry);
            }
          });
    }
  }
}
