package dev.canopy.internal.netlist;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Makes the files that Yosys's {@code abc9} hands over, without Canopy's own writer. */
public final class Xaigers {
  /** Box 1 is slow from its first input and fast from its second. Box 2 is a setup time. */
  public static final String BOXES =
      """
      SLOW 1 0 2 1
      #A B
      5000 10 # Y

      $__ABC9_DELAY 2 0 1 1
      #I
      3000 # O
      """;

  private Xaigers() {}

  /**
   * The last inputs and the first outputs of {@code aig} belong to the boxes, which are given by
   * their numbers.
   */
  public static byte[] of(Aig aig, List<Integer> boxes, Map<Integer, Float> arrivals) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(
        ("aig "
                + (aig.size() - 1)
                + " "
                + aig.inputs()
                + " 0 "
                + aig.outputCount()
                + " "
                + aig.gateCount()
                + "\n"
                + Arrays.stream(aig.outputs())
                    .mapToObj(literal -> literal + "\n")
                    .collect(Collectors.joining()))
            .getBytes(UTF_8));
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      int high = Math.max(aig.literal0(node), aig.literal1(node));
      for (int delta :
          new int[] {Lit.of(node) - high, Math.abs(aig.literal0(node) - aig.literal1(node))}) {
        int rest = delta;
        do {
          out.write(rest > 127 ? 128 + rest % 128 : rest);
          rest /= 128;
        } while (rest > 0);
      }
    }
    int ownInputs = aig.inputs() - boxes.size();
    ByteBuffer tail = ByteBuffer.allocate(64 + 16 * boxes.size() + 4 * ownInputs);
    tail.put("ch".getBytes(UTF_8))
        .putInt(24 + 16 * boxes.size())
        .putInt(1)
        .putInt(aig.inputs())
        .putInt(aig.outputCount());
    tail.putInt(ownInputs)
        .putInt(aig.outputCount() - boxes.stream().mapToInt(box -> 3 - box).sum())
        .putInt(boxes.size());
    IntStream.range(0, boxes.size())
        .forEach(i -> tail.putInt(3 - boxes.get(i)).putInt(1).putInt(boxes.get(i)).putInt(i));
    tail.put((byte) 'i').putInt(4 * ownInputs).order(ByteOrder.nativeOrder());
    IntStream.range(0, ownInputs).forEach(input -> tail.putFloat(arrivals.getOrDefault(input, 0f)));
    tail.put("Generated\n".getBytes(UTF_8));
    out.write(tail.array(), 0, tail.position());
    return out.toByteArray();
  }
}
