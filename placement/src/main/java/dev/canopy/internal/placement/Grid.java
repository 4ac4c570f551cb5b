package dev.canopy.internal.placement;

import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.Fabric;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;

/**
 * Numbers a device's tiles so that the difference of two says how far apart they are. A
 * <em>place</em> is a tile's number times {@link Fabric#SLOTS}, and a slot. Immutable.
 */
public final class Grid {
  /** The place of a cell that has yet to get one. */
  static final int NOWHERE = -1;

  private final Device device;
  private final int stride;
  private final boolean[] logic;

  Grid(Device device) {
    this.device = device;
    stride = 2 * device.width;
    logic = new boolean[stride * device.height];
    IntStream.range(0, logic.length)
        .forEach(tile -> logic[tile] = device.isLogic(x(tile), y(tile)));
  }

  public int size() {
    return logic.length;
  }

  public int tile(int x, int y) {
    return y * stride + x;
  }

  public int x(int tile) {
    return tile % stride;
  }

  public int y(int tile) {
    return tile / stride;
  }

  /** For any number. */
  public boolean isLogic(int tile) {
    return tile >= 0 && tile < logic.length && logic[tile];
  }

  static int place(int tile, int slot) {
    return tile * Fabric.SLOTS + slot;
  }

  static int tileOf(int place) {
    return place / Fabric.SLOTS;
  }

  /**
   * A function of the columns and rows between two tiles, at {@link #size} plus their difference.
   */
  float[] byDifference(IntBinaryOperator function) {
    float[] table = new float[2 * size()];
    for (int dy = 1 - device.height; dy < device.height; dy++) {
      for (int dx = 1 - device.width; dx < device.width; dx++) {
        table[size() + tile(dx, dy)] = function.applyAsInt(Math.abs(dx), Math.abs(dy));
      }
    }
    return table;
  }

  /** The logic tiles within so many columns and rows of one. */
  IntStream around(int tile, int reach) {
    return IntStream.rangeClosed(y(tile) - reach, y(tile) + reach)
        .flatMap(
            row ->
                IntStream.rangeClosed(x(tile) - reach, x(tile) + reach)
                    .filter(column -> device.isLogic(column, row))
                    .map(column -> tile(column, row)));
  }
}
