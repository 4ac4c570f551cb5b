package dev.canopy.internal.slurm.folder;

import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import java.util.zip.CRC32;

/**
 * One file between the driver and a worker: the magic text, the sender's build, the run, a number,
 * the body, and a CRC-32 of all that. Only the body may differ in form from build to build, so that
 * any two builds can tell each other apart.
 */
final class Message {
  private static final String MAGIC = "CANOPY-Message-1";
  private static final int CHECKSUM_BYTES = Integer.BYTES;

  final String build;
  final String run;

  /** That of a job and of its answer, or the count of a pulse. */
  final long number;

  final byte[] body;

  Message(String build, String run, long number, byte[] body) {
    this.build = build;
    this.run = run;
    this.number = number;
    this.body = body;
  }

  /** Nothing if the file is missing or damaged. */
  static Optional<Message> read(Path file) {
    try {
      if (Files.size(file) > Limits.FILE_BYTES) {
        return Optional.empty();
      }
      byte[] bytes = Files.readAllBytes(file);
      int length = bytes.length - CHECKSUM_BYTES;
      if (length < 0 || ByteBuffer.wrap(bytes).getInt(length) != checksum(bytes, length)) {
        return Optional.empty();
      }
      ByteReader in = new ByteReader(bytes);
      return in.text().equals(MAGIC)
          ? Optional.of(new Message(in.text(), in.text(), in.number(), in.bytes()))
          : Optional.empty();
    } catch (IOException | ByteReader.Garbled e) {
      return Optional.empty();
    }
  }

  /**
   * Writes in place, which keeps the file that other machines have looked up. A torn read is a
   * damaged one.
   */
  void overwrite(Path file) throws IOException {
    ByteWriter out = new ByteWriter();
    out.text(MAGIC);
    out.text(build);
    out.text(run);
    out.number(number);
    out.bytes(body);
    byte[] bytes = out.toBytes();
    Files.write(
        file,
        ByteBuffer.allocate(bytes.length + CHECKSUM_BYTES)
            .put(bytes)
            .putInt(checksum(bytes, bytes.length))
            .array());
  }

  /**
   * Makes a new file appear whole. It is worth nothing after a power cut, so the disk is not waited
   * for.
   */
  void post(Path file) throws IOException {
    Path draft = file.resolveSibling("." + file.getFileName());
    overwrite(draft);
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
