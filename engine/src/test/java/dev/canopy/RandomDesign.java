package dev.canopy;

import dev.canopy.internal.netlist.io.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A random BLIF design with carry cells, unknown cells and flip-flops among its gates. */
final class RandomDesign {
  private final Random random;
  private final StringBuilder body = new StringBuilder();
  private final List<String> nets = new ArrayList<>();
  private final Set<String> unread = new LinkedHashSet<>();

  private RandomDesign(Random random) {
    this.random = random;
  }

  static String blif(Random random, int gates) {
    return new RandomDesign(random).build(gates);
  }

  private String build(int gates) {
    List<String> inputs = IntStream.range(0, 5 + random.nextInt(6)).mapToObj(i -> "x" + i).toList();
    nets.addAll(inputs);
    // These cells read nets that come later, so some designs have a loop from the start.
    List<String> late =
        Stream.of("SB_DFF", "MY_REG", "BOX").filter(model -> random.nextInt(3) == 0).toList();
    late.forEach(model -> nets.add("q_" + model));
    int cellOneIn = Math.max(8, gates / 6);
    for (int i = 0; i < gates; i++) {
      String net = "n" + i;
      if (random.nextInt(cellOneIn) > 0) {
        gate(net);
      } else if (random.nextBoolean()) {
        body.append(
            ".subckt SB_CARRY I0="
                + pick()
                + " I1="
                + pick()
                + " CI="
                + pick()
                + " CO="
                + net
                + "\n");
      } else {
        body.append(".subckt BOX D=" + pick() + " Q=" + net + "\n");
      }
      nets.add(net);
      unread.add(net);
    }
    late.forEach(
        model -> body.append(".subckt " + model + " D=" + pick() + " Q=q_" + model + "\n"));
    unread.add(nets.get(nets.size() - 1));
    return ".model top\n.inputs "
        + String.join(" ", inputs)
        + "\n.outputs "
        + String.join(" ", unread)
        + "\n"
        + body
        + ".end\n"
        + (random.nextBoolean() ? ".model BOX\n.inputs D\n.outputs Q\n.blackbox\n.end\n" : "");
  }

  private void gate(String net) {
    Set<String> reads = new LinkedHashSet<>(List.of(pick(), pick()));
    if (random.nextInt(3) == 0) {
      reads.add(pick());
    }
    body.append(".names " + String.join(" ", reads) + " " + net + "\n");
    boolean xor = random.nextInt(3) == 0;
    int only = random.nextInt(1 << reads.size());
    for (int minterm = 0; minterm < 1 << reads.size(); minterm++) {
      if (xor ? Integer.bitCount(minterm) % 2 == 1 : minterm == only) {
        body.append(Integer.toBinaryString(minterm | (1 << reads.size())).substring(1) + " 1\n");
      }
    }
  }

  private String pick() {
    int back = random.nextInt(random.nextInt(3) == 0 ? nets.size() : Math.min(nets.size(), 8));
    String net = nets.get(nets.size() - 1 - back);
    unread.remove(net);
    return net;
  }

  /** For each net of such a design or of its mapping, the nets that its gate or its cell reads. */
  record Wiring(
      Map<String, List<String>> gates, Map<String, List<String>> cells, List<String> ends) {
    static Wiring of(String blif, Set<String> registered, boolean outside) {
      Wiring wiring = new Wiring(new HashMap<>(), new HashMap<>(), new ArrayList<>());
      List<String> inputs = List.of();
      for (String line :
          blif.substring(0, blif.indexOf(".end")).replace("\\\n", " ").lines().toList()) {
        List<String> words = Text.words(line.replaceAll("\\w+=", ""));
        String last = words.get(words.size() - 1);
        switch (words.get(0)) {
          case ".names" -> wiring.gates.put(last, words.subList(1, words.size() - 1));
          case ".inputs" -> inputs = words.subList(1, words.size());
          case ".outputs" -> {
            for (String input : outside ? inputs : List.<String>of()) {
              wiring.cells.put(input, words.subList(1, words.size()));
            }
          }
          case ".subckt" ->
              wiring.cells.put(
                  last,
                  registered.contains(words.get(1))
                      ? List.of()
                      : words.subList(2, words.size() - 1));
          default -> {}
        }
      }
      wiring.cells.values().stream().flatMap(List::stream).distinct().forEach(wiring.ends::add);
      return wiring;
    }

    Set<String> below(String net, boolean throughCells) {
      Set<String> found = new HashSet<>(List.of(net));
      for (Deque<String> open = new ArrayDeque<>(found); !open.isEmpty(); ) {
        String next = open.pop();
        gates
            .getOrDefault(next, throughCells ? cells.getOrDefault(next, List.of()) : List.of())
            .stream()
            .filter(found::add)
            .forEach(open::push);
      }
      return found;
    }

    /** The paths through the logic that lie on a loop, and that the original lacks. */
    List<String> newLoops(Wiring original) {
      List<String> loops = new ArrayList<>();
      for (String sink : ends) {
        Set<String> gained = below(sink, false);
        gained.retainAll(cells.keySet());
        gained.removeAll(original.below(sink, false));
        gained.stream()
            .filter(source -> below(source, true).contains(sink))
            .forEach(source -> loops.add(source + " to " + sink));
      }
      return loops;
    }
  }
}
