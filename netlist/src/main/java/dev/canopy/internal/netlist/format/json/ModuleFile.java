package dev.canopy.internal.netlist.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/** The bytes of a JSON file, and where one module's entry stands in them. */
public final class ModuleFile {
  private final byte[] bytes;
  private final JsonModule.Span span;

  ModuleFile(byte[] bytes, JsonModule.Span span) {
    this.bytes = bytes;
    this.span = span;
  }

  /** They must not be changed. */
  public byte[] bytes() {
    return bytes;
  }

  String entry() {
    return new String(bytes, span.start(), span.end() - span.start(), UTF_8);
  }

  byte[] withEntry(String entry) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(bytes, 0, span.start());
    out.writeBytes(entry.getBytes(UTF_8));
    out.write(bytes, span.end(), bytes.length - span.end());
    return out.toByteArray();
  }
}
