package dev.canopy.internal.netlist.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.ErrorReportConfiguration;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A decoded text file whose lines end in a line feed, however it was saved.
 *
 * @param file the name to use in messages
 * @param charset the encoding in which to write its names again: Latin-1 for a file that was not
 *     valid UTF-8, which keeps the bytes of any single-byte code page; else UTF-8
 */
public record Text(String file, String content, Charset charset) {
  private static final char BYTE_ORDER_MARK = '\uFEFF';
  private static final char DOS_END_OF_FILE = 0x1a;
  private static final char REPLACEMENT = '\uFFFD';
  private static final String MARK_IN_SINGLE_BYTES = "\u00ef\u00bb\u00bf";

  public static Text read(Path path) {
    return decode(path.toString(), InputBytes.read(path));
  }

  public static Text decode(String file, byte[] bytes) {
    Charset saved = encoding(file, bytes);
    String content = new String(bytes, saved);
    boolean singleBytes = content.indexOf(REPLACEMENT) >= 0;
    if (singleBytes && !saved.equals(UTF_8)) {
      throw new BadInput(file, 0, "the " + saved.name() + " text is damaged or cut short");
    }
    Charset charset = singleBytes ? ISO_8859_1 : UTF_8;
    content =
        singleBytes ? new String(bytes, ISO_8859_1).replace(MARK_IN_SINGLE_BYTES, "") : content;
    // Files joined end to end carry marks in the middle too.
    content = content.replace(String.valueOf(BYTE_ORDER_MARK), "");
    content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', '\n');
    int end = content.length();
    while (end > 0
        && (content.charAt(end - 1) == DOS_END_OF_FILE || content.charAt(end - 1) == 0)) {
      end--;
    }
    return new Text(file, content.substring(0, end), charset);
  }

  private static Charset encoding(String file, byte[] bytes) {
    try (IOContext context =
        new IOContext(
            StreamReadConstraints.defaults(),
            StreamWriteConstraints.defaults(),
            ErrorReportConfiguration.defaults(),
            null,
            ContentReference.unknown(),
            false)) {
      return Charset.forName(
          new ByteSourceJsonBootstrapper(
                  context.markBufferRecyclerReleased(), bytes, 0, bytes.length)
              .detectEncoding()
              .getJavaName());
    } catch (IOException e) {
      throw new BadInput(file, 0, "this is no text in a known encoding");
    }
  }

  /** Whether a character separates words; the no-break space of pasted text does. */
  public static boolean isBlank(char c) {
    return c <= ' ' || c == '\u00a0';
  }

  /** The words of one line. */
  public static List<String> words(String line) {
    List<String> words = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= line.length(); i++) {
      if (i == line.length() || isBlank(line.charAt(i))) {
        if (i > start) {
          words.add(line.substring(start, i));
        }
        start = i + 1;
      }
    }
    return words;
  }

  public BadInput fault(int line, String cause) {
    return new BadInput(file, line, cause);
  }
}
