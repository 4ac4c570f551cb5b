package dev.canopy.internal.logic.speed;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.TableKey;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;

/**
 * A network in which some LUTs also have a <em>shortcut</em>: a {@link Tower} that answers sooner.
 * Each is made over those below it, so a long chain becomes a prefix tree. For one thread.
 *
 * <p>The network's nodes keep their numbers, and the LUTs inside the towers follow.
 */
public final class Shortcuts {
  /** A network with some of the shortcuts, and its literal for each node here or a negative. */
  public record Choice(LutNetwork network, IntArrayList literals) {}

  private final LutNetwork network;
  private final LutLibrary library;

  /** The fastest form of each node. */
  private final List<Lut> fast = new ArrayList<>();

  private final IntArrayList arrivals;

  /** The LUTs that each of the network's nodes has gained in towers; 0 if it has no shortcut. */
  private final int[] sizes;

  private final IntArrayList order = new IntArrayList();
  private final Map<TableKey, Integer> helpers = new HashMap<>();
  private final Map<TableKey, List<Lut>> towers = new HashMap<>();
  private final LateCut cut;

  /** Looks for shortcuts to the wanted LUTs, until {@code stop} says so. */
  public Shortcuts(
      LutNetwork network,
      LutLibrary library,
      PortTimes times,
      IntPredicate wanted,
      BooleanSupplier stop) {
    this.network = network;
    this.library = library;
    sizes = new int[network.size()];
    arrivals = IntArrayList.wrap(times.arrivals(network));
    cut = new LateCut(fast, arrivals, network.inputs(), library.smallSize());
    for (int node = 0; node < network.size(); node++) {
      fast.add(plain(node));
    }
    for (int node = network.firstGate(); node < network.size(); node++) {
      arrivals.set(node, library.arrival(network.fanins(node), arrivals.elements()));
      boolean gaining = wanted.test(node) && !stop.getAsBoolean();
      while (gaining) {
        gaining = shorten(node);
      }
      order.add(node);
    }
  }

  private Lut plain(int node) {
    return new Lut(network.fanins(node), network.table(node));
  }

  private boolean shorten(int node) {
    int pin = library.fastestPin();
    int deadline = arrivals.getInt(node) - Math.max(1, pin / 2);
    cut.open(node);
    for (int latest = deadline - pin; cut.growUntil(latest); latest = cut.latest() - 1) {
      Lut function = cut.function();
      Step.TABLE.spend(4);
      // Only the time before the deadline matters, so that the rows of an array share their towers.
      int[] times = new int[function.reads.length];
      int span = 4 * library.slowestPin();
      Arrays.setAll(times, i -> Math.max(0, arrivals.getInt(function.reads[i]) - deadline + span));
      List<Lut> tower =
          towers.computeIfAbsent(
              new TableKey(function.table, times),
              key -> Tower.of(function.table, times, span, library));
      if (!tower.isEmpty()) {
        adopt(node, function.reads, tower);
        return fast.get(node).reads.length > 0;
      }
    }
    return false;
  }

  private void adopt(int node, int[] leaves, List<Lut> tower) {
    IntArrayList signals = new IntArrayList(leaves);
    for (int i = 0; i < tower.size(); i++) {
      int[] reads = Arrays.stream(tower.get(i).reads).map(signals::getInt).toArray();
      Lut lut = new Lut(reads, tower.get(i).table);
      int time = library.arrival(reads, arrivals.elements());
      if (i == tower.size() - 1) {
        fast.set(node, lut);
        arrivals.set(node, time);
      } else {
        int helper = helpers.computeIfAbsent(new TableKey(lut.table, reads), key -> fast.size());
        if (helper == fast.size()) {
          fast.add(lut);
          arrivals.add(time);
          order.add(helper);
        }
        signals.add(helper);
      }
    }
    sizes[node] += tower.size();
  }

  /** The LUTs in a node's shortcut. */
  public int size(int node) {
    return sizes[node];
  }

  /**
   * Takes those shortcuts of the allowed nodes that the times need, the lowest first. An output
   * that cannot be in time is as early as it can be.
   */
  public Choice choose(PortTimes times, IntPredicate allowed) {
    int[] earliest = Arrays.copyOf(times.arrivals(network), fast.size());
    for (int node : order) {
      int quick = library.arrival(fast.get(node).reads, earliest);
      earliest[node] =
          node >= network.size()
              ? quick
              : Math.min(
                  allowed.test(node) ? quick : PortTimes.NEVER,
                  library.arrival(network.fanins(node), earliest));
    }
    int[] required = Arrays.copyOf(times.dueAt(network, earliest).deadlines(network), fast.size());
    Arrays.fill(required, network.size(), required.length, PortTimes.NEVER);
    Lut[] forms = new Lut[fast.size()];
    for (int i = order.size() - 1; i >= 0; i--) {
      int node = order.getInt(i);
      boolean inTime =
          node < network.size()
              && library.arrival(network.fanins(node), earliest) <= required[node];
      forms[node] = inTime ? plain(node) : fast.get(node);
      int[] reads = forms[node].reads;
      for (int pin = 0; pin < reads.length && required[node] < PortTimes.NEVER; pin++) {
        required[reads[pin]] =
            Math.min(required[reads[pin]], required[node] - library.delay(reads, pin, earliest));
      }
    }
    Choice all = assemble(Arrays.asList(forms));
    int[] kept = new int[all.network().size()];
    LutNetwork used = all.network().pruned(kept);
    return new Choice(used, IntArrayList.wrap(Lit.map(kept, all.literals().toIntArray())));
  }

  private Choice assemble(List<Lut> forms) {
    LutNetworkBuilder builder = new LutNetworkBuilder(network.inputs());
    int[] literals = Lit.tableWithInputs(fast.size(), network.inputs());
    for (int node : order) {
      Lut form = forms.get(node);
      literals[node] =
          builder.add(Arrays.stream(form.reads).map(read -> literals[read]).toArray(), form.table);
    }
    return new Choice(
        builder.buildAll(Lit.map(literals, network.outputs())), IntArrayList.wrap(literals));
  }

  /**
   * The way to a choice leads over the network of all shortcuts, in which each proof spans a cut.
   */
  public void explain(Choice choice, Trail trail) {
    Choice all = assemble(fast);
    int[] claims = new int[choice.network().size()];
    for (int node = fast.size() - 1; node >= 0; node--) {
      int literal = choice.literals().getInt(node);
      if (literal >= 0) {
        claims[Lit.node(literal)] = all.literals().getInt(node) ^ (literal & 1);
      }
    }
    trail.add(() -> new Trail.Link(network, all.network(), all.literals(), true));
    trail.add(
        () -> new Trail.Link(all.network(), choice.network(), IntArrayList.wrap(claims), false));
  }
}
