package dev.canopy.internal.netlist.format.aiger;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.util.List;

/** Reads the lines and packed numbers of an AIGER file. */
public final class AigerCursor {
  private final String file;
  private final byte[] bytes;
  private int position;
  private int line;

  public AigerCursor(String file, byte[] bytes) {
    this.file = file;
    this.bytes = bytes;
  }

  int line() {
    return line;
  }

  public int remaining() {
    return Math.max(0, bytes.length - position);
  }

  /** The next line that is not blank, with each byte as one character; empty at the end. */
  public String nextLine() {
    while (position < bytes.length) {
      int start = position;
      while (position < bytes.length && bytes[position] != '\n') {
        position++;
      }
      line++;
      String text = new String(bytes, start, position++ - start, ISO_8859_1).trim();
      if (!text.isEmpty()) {
        return text;
      }
    }
    return "";
  }

  public int[] numbers(String what, int least, int most) {
    String text = nextLine();
    if (text.isEmpty()) {
      throw fault("the file ends where " + what + " should be; it may be cut short");
    }
    return numbers(Text.words(text), what, least, most);
  }

  public int[] numbers(List<String> words, String what, int least, int most) {
    if (words.size() < least || words.size() > most) {
      throw fault(
          what
              + " takes "
              + (least == most ? least : least + " to " + most)
              + " number(s), not "
              + BadInput.quote(String.join(" ", words)));
    }
    int[] numbers = new int[words.size()];
    for (int i = 0; i < numbers.length; i++) {
      try {
        numbers[i] = Integer.parseInt(words.get(i));
      } catch (NumberFormatException e) {
        numbers[i] = -1;
      }
      if (numbers[i] < 0) {
        throw fault(
            BadInput.quote(words.get(i))
                + " in "
                + what
                + " is not a number from 0 to "
                + Integer.MAX_VALUE);
      }
    }
    return numbers;
  }

  /** Seven bits a byte, lowest first; the top bit says that more follow. */
  public long packed() {
    long value = 0;
    for (int shift = 0; shift < 35 && position < bytes.length; shift += 7) {
      byte next = bytes[position++];
      value |= (long) (next & 0x7f) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw fault("the binary gates after this line are damaged or cut short");
  }

  public BadInput fault(String cause) {
    return fault(line, cause);
  }

  BadInput fault(int at, String cause) {
    return new BadInput(file, at, cause);
  }
}
