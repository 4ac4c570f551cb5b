package dev.canopy.internal.restructure.live;

import dev.canopy.internal.targets.PortTimes;
import java.util.stream.IntStream;

/** A piece of the best netlist, with all that a replacement must keep to. */
public final class Region {
  private final Task task;

  /** The state of the netlist that it was cut from. */
  final Board board;

  final int[] luts;

  /** Literals, since a node that gives way leaves another in its place here. */
  final int[] inputs;

  final int[] outputs;

  /** When each output is due for the logic outside, leaving aside paths that return. */
  final int[] requiredOutside;

  Region(Task task, Board board, int[] luts, int[] inputs, int[] outputs, int[] requiredOutside) {
    this.task = task;
    this.board = board;
    this.luts = luts;
    this.inputs = inputs;
    this.outputs = outputs;
    this.requiredOutside = requiredOutside;
  }

  public Task task() {
    return task;
  }

  /**
   * The times under which the whole netlist would be faster by {@code gain}, if only this region is
   * too slow.
   */
  public PortTimes timesFasterBy(int gain) {
    PortTimes own = task.times();
    return PortTimes.of(
        IntStream.range(0, inputs.length).map(own::arrival).toArray(),
        IntStream.range(0, outputs.length)
            .map(o -> Math.min(own.required(o), requiredOutside[o] - gain))
            .toArray());
  }
}
