package dev.canopy.internal.netlist;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a new loop through cells: one on which the logic joins a source to a sink that the original
 * logic did not join.
 *
 * <p>Vertices are the logic's nodes, then its sinks, then the passages. Edges point against the
 * signals.
 */
public final class Loops {
  /**
   * The logic that a netlist was made from.
   *
   * @param inputOf for each input of the new logic, its index in this one, or -1
   * @param outputsOf for each output of the new logic, those of this one that it stands for
   */
  public record Original(Network logic, IntUnaryOperator inputOf, IntFunction<IntList> outputsOf) {
    public static Original withSamePorts(Network logic) {
      return new Original(logic, input -> input, IntList::of);
    }
  }

  private final Network logic;
  private final List<CellPaths.Passage> passages;
  private final IntArrayList[] passagesInto;
  private final int firstSink;
  private final int firstPassage;

  /** Vertices share a number if each reaches the other. */
  private final int[] component;

  private Loops(Network logic, CellPaths paths) {
    this.logic = logic;
    passages = paths.passages();
    firstSink = logic.size();
    firstPassage = firstSink + logic.outputCount();
    passagesInto = new IntArrayList[logic.firstGate()];
    Arrays.setAll(passagesInto, node -> new IntArrayList(0));
    for (int i = 0; i < passages.size(); i++) {
      for (int source : passages.get(i).sources().toIntArray()) {
        passagesInto[source + 1].add(firstPassage + i);
      }
    }
    component = new int[firstPassage + passages.size()];
    findComponents();
  }

  /**
   * The nets of one new loop, in the order of the signal; none if there is no such loop.
   *
   * @param gateName the net that a gate drives, or null if it has no name
   */
  public static List<String> findNew(
      Original original,
      Shell shell,
      Network logic,
      CellPaths paths,
      IntFunction<@Nullable String> gateName) {
    if (paths.passages().isEmpty()) {
      return List.of();
    }
    Loops loops = new Loops(logic, paths);
    Set<String> nets = new LinkedHashSet<>();
    for (int vertex : loops.newLoop(original).toIntArray()) {
      String net =
          vertex >= loops.firstPassage
              ? null
              : vertex >= loops.firstSink
                  ? shell.sinks().get(vertex - loops.firstSink)
                  : logic.isGate(vertex) ? gateName.apply(vertex) : shell.sources().get(vertex - 1);
      if (net != null) {
        nets.add(net);
      }
    }
    return List.copyOf(nets);
  }

  /** Tells whether the path through a cell from a sink to a source lies on a loop. */
  public static BiPredicate<Integer, Integer> onLoop(Network logic, CellPaths paths) {
    Loops loops = new Loops(logic, paths);
    return (sink, source) -> loops.component[loops.firstSink + sink] == loops.component[source + 1];
  }

  private int degree(int vertex) {
    if (vertex >= firstSink) {
      return vertex < firstPassage ? 1 : passages.get(vertex - firstPassage).sinks().size();
    }
    return logic.isGate(vertex) ? logic.faninCount(vertex) : passagesInto[vertex].size();
  }

  private int neighbour(int vertex, int index) {
    if (vertex >= firstPassage) {
      return firstSink + passages.get(vertex - firstPassage).sinks().getInt(index);
    }
    if (vertex >= firstSink) {
      return Lit.node(logic.output(vertex - firstSink));
    }
    return logic.isGate(vertex)
        ? logic.faninNode(vertex, index)
        : passagesInto[vertex].getInt(index);
  }

  /** Tarjan's method, from the passages, since every loop runs through one. */
  private void findComponents() {
    int[] order = new int[component.length];
    int[] lowest = new int[component.length];
    int[] cursor = new int[component.length];
    IntArrayList path = new IntArrayList();
    IntArrayList unsettled = new IntArrayList();
    int visited = 0;
    for (int root = firstPassage; root < component.length; root++) {
      for (path.push(root); !path.isEmpty(); ) {
        int vertex = path.topInt();
        if (order[vertex] == 0) {
          order[vertex] = ++visited;
          lowest[vertex] = visited;
          unsettled.push(vertex);
        }
        if (cursor[vertex] == degree(vertex)) {
          path.popInt();
          while (lowest[vertex] == order[vertex] && component[vertex] == 0) {
            component[unsettled.popInt()] = order[vertex];
          }
        } else if (order[neighbour(vertex, cursor[vertex])] == 0) {
          path.push(neighbour(vertex, cursor[vertex]));
        } else {
          int next = neighbour(vertex, cursor[vertex]++);
          lowest[vertex] =
              Math.min(lowest[vertex], component[next] == 0 ? lowest[next] : lowest[vertex]);
        }
      }
    }
  }

  private IntList newLoop(Original original) {
    int[] looped =
        IntStream.range(0, logic.inputs())
            .filter(
                i ->
                    passagesInto[i + 1].intStream().anyMatch(p -> component[p] == component[i + 1]))
            .toArray();
    for (int first = 0; first < looped.length; first += Long.SIZE) {
      int[] batch = Arrays.copyOfRange(looped, first, Math.min(looped.length, first + Long.SIZE));
      long[] has = logic.reachedFrom(batch);
      long[] had =
          original.logic().reachedFrom(Arrays.stream(batch).map(original.inputOf()).toArray());
      for (int sink = 0; sink < logic.outputCount(); sink++) {
        long gained = 0;
        IntList olds = original.outputsOf().apply(sink);
        for (int i = 0; i < olds.size(); i++) {
          gained |=
              has[Lit.node(logic.output(sink))]
                  & ~had[Lit.node(original.logic().output(olds.getInt(i)))];
        }
        for (; gained != 0; gained &= gained - 1) {
          int source = batch[Long.numberOfTrailingZeros(gained)] + 1;
          if (component[source] == component[firstSink + sink]) {
            IntList loop = shortestPath(source, firstSink + sink, true);
            loop.addAll(shortestPath(firstSink + sink, source, false));
            return loop;
          }
        }
      }
    }
    return IntList.of();
  }

  /** The vertices that a signal passes from one to another, without the last. */
  private IntList shortestPath(int from, int to, boolean withinLogic) {
    int[] towards = new int[component.length];
    IntArrayList queue = IntArrayList.of(to);
    for (int i = 0; towards[from] == 0; i++) {
      int vertex = queue.getInt(i);
      for (int j = 0; j < degree(vertex); j++) {
        int next = neighbour(vertex, j);
        if (towards[next] == 0 && !(withinLogic && next >= firstPassage)) {
          towards[next] = vertex;
          queue.add(next);
        }
      }
    }
    IntArrayList path = new IntArrayList();
    for (int vertex = from; vertex != to; vertex = towards[vertex]) {
      path.add(vertex);
    }
    return path;
  }
}
