package dev.canopy.internal.restructure.live;

import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.TimingAnalysis;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.stream.IntStream;

/**
 * What follows from the paths of a {@link LiveGraph}, kept up to date from the nodes that change.
 *
 * <p>Times are exact. Levels and the two flags only ever rise, which is safe and spares most of the
 * work; {@link #refresh} makes them tight again.
 */
final class LiveTiming {
  /** Higher than that of each fanin. */
  final int[] level;

  final int[] arrival;
  final int[] required;

  /** Whether a guarded input of the design may reach the node. */
  final boolean[] fed;

  /** Whether the node may reach a watched output of the design. */
  final boolean[] feeds;

  private final LiveGraph graph;
  private final Claims claims;
  private final LutLibrary library;
  private final PathRule rule;
  private final TimingAnalysis timing;
  private final PortTimes times;
  private final boolean timed;
  private final boolean unequalPins;
  private final LongHeapPriorityQueue upward = new LongHeapPriorityQueue();
  private final LongHeapPriorityQueue downward = new LongHeapPriorityQueue();
  private final boolean[] queuedUp;
  private final boolean[] queuedDown;

  LiveTiming(LiveGraph graph, Claims claims, Target target, PortTimes times) {
    this.graph = graph;
    this.claims = claims;
    this.times = times;
    library = target.library();
    rule = target.rule();
    timing = target.timing();
    timed = times.isTimed();
    unequalPins = timed && library.hasUnequalPins();
    level = new int[graph.capacity];
    arrival = new int[graph.capacity];
    required = new int[graph.capacity];
    fed = new boolean[graph.capacity];
    feeds = new boolean[graph.capacity];
    queuedUp = new boolean[graph.capacity];
    queuedDown = new boolean[graph.capacity];
    refresh();
  }

  boolean isTimed() {
    return timed;
  }

  void refresh() {
    int[] order = graph.order();
    for (int node : order) {
      forget(node);
      lookDown(node);
    }
    for (int i = order.length - 1; i >= 0; i--) {
      lookUp(order[i]);
    }
  }

  /** For a number that now stands for a new LUT. */
  void forget(int node) {
    level[node] = 0;
    fed[node] = false;
    feeds[node] = false;
  }

  /** When the last path ends. */
  int delay() {
    return IntStream.range(graph.firstSink, graph.firstLut)
        .map(sink -> arrival[sink] + timing.setup(sink - graph.firstSink))
        .max()
        .orElse(0);
  }

  /** Works a node out from its fanins; returns whether its readers must follow. */
  boolean lookDown(int node) {
    int[] fanins = graph.fanins[node];
    int height = level[node];
    boolean reached =
        fed[node] || (node > 0 && node < graph.firstSink && rule.guardedInputs().get(node - 1));
    int time = timed && node > 0 && node < graph.firstSink ? times.arrival(node - 1) : 0;
    for (int pin = 0; pin < fanins.length; pin++) {
      height = Math.max(height, level[fanins[pin]] + 1);
      reached |= fed[fanins[pin]];
      time = timed ? Math.max(time, arrival[fanins[pin]] + delay(node, pin)) : 0;
    }
    time = claims.taken[node] ? claims.promisedArrival[node] : time;
    boolean changed = height != level[node] || reached != fed[node] || time != arrival[node];
    level[node] = height;
    fed[node] = reached;
    arrival[node] = time;
    return changed;
  }

  private boolean lookUp(int node) {
    // Nothing lies before a plain input, and it may have a hundred thousand readers.
    if (graph.fanins[node].length == 0) {
      required[node] = PortTimes.NEVER;
      return false;
    }
    boolean reaches =
        feeds[node] || (graph.isSink(node) && rule.watchedOutputs().get(node - graph.firstSink));
    for (int i = 0; i < graph.readerCount(node) && !reaches && !rule.forbidsNothing(); i++) {
      reaches = feeds[graph.reader(node, i)];
    }
    int time = requiredOutside(node);
    boolean changed = reaches != feeds[node] || time != required[node];
    feeds[node] = reaches;
    required[node] = time;
    return changed;
  }

  /** When a node is due for its readers that no region has taken, and by what was promised. */
  int requiredOutside(int node) {
    if (!timed) {
      return PortTimes.NEVER;
    }
    int time =
        Math.min(
            claims.promisedDue[node],
            graph.isSink(node) ? times.required(node - graph.firstSink) : PortTimes.LOOSE);
    for (int i = 0; i < graph.readerCount(node); i++) {
      int reader = graph.reader(node, i);
      if (!claims.taken[reader]) {
        time = Math.min(time, required[reader] - delay(reader, graph.readerPin(node, i)));
      }
    }
    return time;
  }

  private int delay(int node, int pin) {
    if (node >= graph.firstLut) {
      return library.delay(graph.fanins[node], pin, arrival);
    }
    if (node < graph.firstSink) {
      return graph.cellDelays[node][pin];
    }
    int driver = graph.fanins[node][0];
    return graph.inverted[node] && driver > 0 && driver < graph.firstSink ? library.delay(1, 0) : 0;
  }

  /** The node's fanins, or its claim, have changed. */
  void touchAbove(int node) {
    if (!queuedUp[node]) {
      queuedUp[node] = true;
      upward.enqueue(((long) level[node] << 32) | node);
    }
  }

  /** The node's readers, or their claims, have changed. */
  void touchBelow(int node) {
    if (!queuedDown[node]) {
      queuedDown[node] = true;
      downward.enqueue(((long) -level[node] << 32) | node);
    }
  }

  void touchReaders(int node) {
    for (int i = 0; i < graph.readerCount(node); i++) {
      touchAbove(graph.reader(node, i));
    }
  }

  void touchFanins(int node) {
    for (int fanin : graph.fanins[node]) {
      touchBelow(fanin);
    }
  }

  /**
   * Follows the touched nodes as far as anything changes. Rising levels put the queue out of order,
   * so that a deep graph can be walked again and again; one fresh pass then does the rest.
   */
  void settle() {
    for (int steps = 0; !upward.isEmpty(); steps++) {
      if (steps == 2 * graph.capacity) {
        refresh();
      }
      int node = (int) upward.dequeueLong();
      queuedUp[node] = false;
      if (lookDown(node)) {
        touchReaders(node);
      }
      if (unequalPins) {
        // Pins go by arrival, so a LUT's fanins may now be due at other times.
        touchFanins(node);
      }
    }
    while (!downward.isEmpty()) {
      int node = (int) downward.dequeueLong();
      queuedDown[node] = false;
      if (lookUp(node)) {
        touchFanins(node);
      }
    }
  }
}
