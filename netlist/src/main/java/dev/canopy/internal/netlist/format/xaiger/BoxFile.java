package dev.canopy.internal.netlist.format.xaiger;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads a library of boxes. It is a stream of words: for each box a name, a number, whether its
 * logic is known, its input and output counts, and a row of delays for each output. Yosys names the
 * pins in comments.
 */
public final class BoxFile {
  private static final int LONGEST_DELAY = 1_000_000;

  private record Word(String text, int line) {}

  private final Text text;
  private final List<Word> words = new ArrayList<>();
  private final List<List<String>> comments = new ArrayList<>();
  private int next;

  private BoxFile(Text text) {
    this.text = text;
    for (String line : text.content().lines().toList()) {
      int mark = line.contains("#") ? line.indexOf('#') : line.length();
      comments.add(Text.words(line.substring(Math.min(line.length(), mark + 1))));
      Text.words(line.substring(0, mark))
          .forEach(word -> words.add(new Word(word, comments.size())));
    }
  }

  /** The boxes by their numbers. */
  public static Map<Integer, Box> read(Text text) {
    BoxFile file = new BoxFile(text);
    Map<Integer, Box> boxes = new HashMap<>();
    while (file.next < file.words.size()) {
      Word name = file.word("a box's name");
      int number = file.number("a box's number", Integer.MAX_VALUE);
      if (boxes.put(number, file.box(name)) != null) {
        throw text.fault(name.line(), "two boxes have the number " + number);
      }
    }
    return boxes;
  }

  private Box box(Word name) {
    boolean known = number("the mark of known logic", 1) == 1;
    int inputs = number("a box's count of inputs", words.size());
    int outputs = number("a box's count of outputs", words.size());
    int header = words.get(next - 1).line();
    List<String> inputNames = header < comments.size() ? comments.get(header) : List.of();
    List<String> outputNames = new ArrayList<>();
    List<IntList> delays = new ArrayList<>();
    for (int output = 0; output < outputs; output++) {
      IntList row = new IntArrayList();
      for (int input = 0; input < inputs; input++) {
        row.add(delay());
      }
      delays.add(row);
      outputNames.addAll(comments.get(words.get(next - 1).line() - 1));
    }
    List<String> pins = Stream.concat(inputNames.stream(), outputNames.stream()).toList();
    return inputNames.size() == inputs
            && outputNames.size() == outputs
            && Set.copyOf(pins).size() == pins.size()
        ? new Box(name.text(), known, inputNames, outputNames, delays)
        : new Box(name.text(), known, numbered("in", inputs), numbered("out", outputs), delays);
  }

  private static List<String> numbered(String stem, int count) {
    return IntStream.range(0, count).mapToObj(i -> stem + i).toList();
  }

  private Word word(String what) {
    if (next == words.size()) {
      throw text.fault(
          comments.size(), "the file ends where " + what + " should be; it may be cut short");
    }
    return words.get(next++);
  }

  private int delay() {
    Word word = word("a delay");
    return word.text().equals("-")
        ? Box.NO_PATH
        : (int) Math.round(value(word, "a delay", "\\d{1,9}(\\.\\d*)?", LONGEST_DELAY));
  }

  private int number(String what, int most) {
    return (int) value(word(what), what, "\\d{1,10}", most);
  }

  private double value(Word word, String what, String form, int most) {
    if (!word.text().matches(form) || Double.parseDouble(word.text()) > most) {
      throw text.fault(
          word.line(),
          what + " must be a number from 0 to " + most + ", not " + BadInput.quote(word.text()));
    }
    return Double.parseDouble(word.text());
  }
}
