package dev.canopy.internal.save;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.netlist.io.InputBytes;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * What every checkpoint file has around its body: a magic text, the format version, the body's
 * length, and after the body a CRC-32 of all that. Numbers are big-endian.
 *
 * @param command the one that writes such files
 * @param newest the latest format version
 */
record Envelope(String magic, String command, int newest) {
  static final Envelope OF_MAP = new Envelope("CANOPYCP", "map", 2);
  static final Envelope OF_REFINE = new Envelope("CANOPYPL", "refine", 1);

  static final Envelope OF_OPTIMIZE = new Envelope("CANOPYOP", "optimize", 1);
  static final Envelope OF_CLOSE = new Envelope("CANOPYCL", "close", 1);

  private static final int MAGIC_BYTES = 8;
  private static final int HEADER = MAGIC_BYTES + 8;

  void write(Path file, int version, byte[] body) throws IOException {
    ByteBuffer all = ByteBuffer.allocate(HEADER + body.length + 4);
    byte[] bytes =
        all.put(magic.getBytes(US_ASCII)).putInt(version).putInt(body.length).put(body).array();
    all.putInt(checksum(bytes));
    AtomicFile.write(file, out -> out.write(bytes));
  }

  /** {@code reader} is given the body and its version. */
  <T> T read(Path path, BiFunction<ByteBuffer, Integer, T> reader) {
    String file = path.toString();
    byte[] bytes = InputBytes.read(path);
    if (!startsAs(bytes)) {
      throw new BadInput(
          file,
          0,
          Stream.of(OF_MAP, OF_REFINE, OF_OPTIMIZE, OF_CLOSE)
              .filter(other -> other.startsAs(bytes))
              .findFirst()
              .map(other -> "this is a checkpoint of " + other.command + ", not of " + command)
              .orElse("this is not a Canopy checkpoint, or its first bytes are damaged"));
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    if (bytes.length < HEADER + 4 || in.getInt(HEADER - 4) > bytes.length - HEADER - 4) {
      throw new BadInput(
          file, 0, "the checkpoint is damaged: it is truncated, at " + bytes.length + " bytes");
    }
    if (in.getInt(bytes.length - 4) != checksum(bytes)) {
      throw new BadInput(file, 0, "the checkpoint is damaged: its checksum does not match");
    }
    int version = in.getInt(MAGIC_BYTES);
    if (version < 1 || version > newest) {
      throw new BadInput(
          file, 0, "the checkpoint has format version " + version + ", which needs a newer Canopy");
    }
    try {
      return reader.apply(in.position(HEADER).limit(bytes.length - 4), version);
    } catch (BufferUnderflowException
        | ByteReader.Garbled
        | IndexOutOfBoundsException
        | IllegalStateException
        | IllegalArgumentException e) {
      throw new BadInput(file, 0, "the checkpoint is damaged: its contents do not fit together");
    }
  }

  private boolean startsAs(byte[] bytes) {
    int compared = Math.min(bytes.length, MAGIC_BYTES);
    return Arrays.equals(bytes, 0, compared, magic.getBytes(US_ASCII), 0, compared);
  }

  private static int checksum(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, bytes.length - 4);
    return (int) crc.getValue();
  }

  /** A body that a {@link ByteWriter} has packed. */
  static ByteReader unpacking(ByteBuffer body) {
    byte[] bytes = new byte[body.remaining()];
    body.get(bytes);
    return new ByteReader(bytes);
  }
}
