package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.NetworkTable;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.netlist.work.Work;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The edits of one resubstitution, from which the network at any moment can be made again. */
public final class History implements Trail.Edits {
  /** A network, and the literal in it of each of the original's nodes, or a negative number. */
  private record State(LutNetwork network, IntList literals) {}

  /** Packed counts stay below this, so that a proof's margins on them cannot overflow. */
  private static final int MOST_CONFLICTS = Integer.MAX_VALUE / 64;

  private final LutNetwork start;
  private final IntArrayList nodes = new IntArrayList();
  private final List<int[]> newFanins = new ArrayList<>();
  private final List<long[]> newTables = new ArrayList<>();

  /** Pairs of an edit's number and a node whose value it may have changed. */
  private final IntArrayList altered = new IntArrayList();

  /** What the proofs took, for the edits with which their steps begin. */
  private final Int2IntOpenHashMap conflicts = new Int2IntOpenHashMap();

  private final Map<Integer, State> states = new ConcurrentHashMap<>();

  private final int size;

  /** For each node, how often its function or its value has changed. */
  private final int[] versions;

  private int kept;

  /** Nodes have numbers below {@code size}. */
  History(LutNetwork start, int size) {
    this.start = start;
    this.size = size;
    versions = new int[size];
    int[] literals = new int[size];
    Arrays.setAll(literals, node -> node < start.size() ? Lit.of(node) : -2);
    states.put(0, new State(start, IntArrayList.wrap(literals)));
  }

  /** Only the edits up to the last call of this count. */
  void keep() {
    kept = nodes.size();
  }

  /** The next edit may change the value of this node. */
  void alter(int node) {
    altered.add(nodes.size());
    altered.add(node);
    versions[node]++;
  }

  void add(int node, LutFunction function) {
    add(node, function.fanins, function.table);
  }

  private void add(int node, int[] fanins, long[] table) {
    nodes.add(node);
    newFanins.add(fanins);
    newTables.add(table);
    versions[node]++;
  }

  int version(int node) {
    return versions[node];
  }

  /** The proof of the next edit took this many conflicts. */
  void took(int count) {
    conflicts.put(nodes.size(), count);
  }

  @Override
  public int conflicts(int edit) {
    return conflicts.get(edit);
  }

  @Override
  public int count() {
    return kept;
  }

  @Override
  public LutNetwork after(int edits) {
    return state(edits).network();
  }

  @Override
  public IntList claims(int from, int to) {
    Step.LUT.spend(size);
    int[] olds = state(from).literals().toIntArray();
    for (int i = 0; i < altered.size(); i += 2) {
      if (altered.getInt(i) >= from && altered.getInt(i) < to) {
        olds[altered.getInt(i + 1)] = -2;
      }
    }
    int[] news = state(to).literals().toIntArray();
    int[] claims = new int[after(to).size()];
    Arrays.fill(claims, -2);
    for (int node = 0; node < olds.length; node++) {
      if (olds[node] >= 0 && news[node] >= 0) {
        claims[Lit.node(news[node])] = olds[node] ^ (news[node] & 1);
      }
    }
    return IntArrayList.wrap(claims);
  }

  private State state(int edits) {
    // Any of several lanes may be the first to ask.
    return Work.uncounted(() -> states.computeIfAbsent(edits, this::replay));
  }

  private State replay(int edits) {
    int[][] fanins = new int[size][0];
    long[][] tables = new long[size][0];
    for (int node = 0; node < start.size(); node++) {
      fanins[node] = start.fanins(node);
      tables[node] = start.table(node);
    }
    for (int i = 0; i < edits; i++) {
      fanins[nodes.getInt(i)] = newFanins.get(i);
      tables[nodes.getInt(i)] = newTables.get(i);
    }
    LutNetworkBuilder builder = new LutNetworkBuilder(start.inputs());
    int[] literals = new int[size];
    Arrays.setAll(literals, node -> node > start.inputs() ? -2 : Lit.of(node));
    for (int node :
        Topological.order(fanins, Arrays.stream(start.outputs()).map(Lit::node).toArray())) {
      if (node > start.inputs()) {
        int[] reads = fanins[node].clone();
        Arrays.setAll(reads, pin -> literals[reads[pin]]);
        if (Arrays.stream(reads).anyMatch(literal -> literal < 0) || tables[node].length == 0) {
          throw new ByteReader.Garbled("the edits close a loop, or read a node that is not there");
        }
        literals[node] = builder.add(reads, tables[node]);
      }
    }
    int[] kept = new int[builder.size()];
    LutNetwork network = builder.build(Lit.map(literals, start.outputs()), kept);
    Arrays.setAll(literals, node -> literals[node] < 0 ? -2 : Lit.map(kept, literals[node]));
    return new State(network, IntArrayList.wrap(literals));
  }

  /** Packs the edits of a resubstitution, without the network that they start from. */
  public static void write(Trail.Edits edits, ByteWriter out) {
    History history = (History) edits;
    out.number(history.size - history.start.size());
    out.number(history.kept);
    for (int edit = 0; edit < history.kept; edit++) {
      int[] fanins = history.newFanins.get(edit);
      out.number(Math.min(MOST_CONFLICTS - 1, history.conflicts(edit)));
      out.number(history.nodes.getInt(edit));
      out.numbers(fanins);
      out.table(history.newTables.get(edit), fanins.length);
    }
    out.numbers(history.altered.toIntArray());
  }

  public static Trail.Edits read(LutNetwork start, ByteReader in) {
    int size = start.size() + in.within(0, EditableLuts.SPARE + 1);
    History history = new History(start, size);
    for (int left = in.count(); left > 0; left--) {
      history.took(in.within(0, MOST_CONFLICTS));
      int node = in.within(start.firstGate(), size);
      int[] fanins = NetworkTable.readFanins(in, size);
      history.add(node, fanins, in.table(fanins.length));
    }
    history.keep();
    for (int left = in.count() / 2; left > 0; left--) {
      history.altered.add(in.integer());
      history.altered.add(in.within(0, size));
    }
    return history;
  }
}
