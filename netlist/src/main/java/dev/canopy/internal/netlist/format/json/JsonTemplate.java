package dev.canopy.internal.netlist.format.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Template;
import dev.canopy.internal.netlist.format.RecordText;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Writes a result into the bytes of the file that its design came from. Gates give way to LUTs, and
 * names go with their signals. All else is copied, whether or not Canopy understands it.
 */
final class JsonTemplate implements Template {
  /**
   * One module.
   *
   * @param gates where its mapped cells stand
   * @param fromGates the signals that those drive
   * @param kept the signals of the wires that are marked {@code keep}
   * @param tied those of the wires whose attributes tie a flip-flop to its place
   * @param instances where each of the shell's latches and cells came from
   * @param deviceLuts those of the mapped cells that are LUTs of the device, by their outputs
   */
  record Part(
      JsonModule module,
      Set<JsonModule.Span> gates,
      Map<String, Integer> bitOfNet,
      IntSet fromGates,
      IntSet kept,
      IntSet tied,
      Map<Record, JsonModule.Instance> instances,
      Int2ObjectMap<Lut> deviceLuts) {}

  record Lut(JsonModule.Span span, GateCell gate) {}

  private static final byte[] BETWEEN_ENTRIES = ",\n        ".getBytes(UTF_8);

  private final byte[] bytes;
  private final List<Part> parts;

  JsonTemplate(byte[] bytes, List<Part> parts) {
    this.bytes = bytes;
    this.parts = parts;
  }

  @Override
  public boolean isFlat() {
    return parts.size() <= 1;
  }

  @Override
  public boolean keeps(String net) {
    return isAmong(net, Part::kept);
  }

  @Override
  public boolean ties(String net) {
    return isAmong(net, Part::tied);
  }

  private boolean isAmong(String net, Function<Part, IntSet> signals) {
    return parts.stream()
        .anyMatch(
            part ->
                part.bitOfNet().containsKey(net)
                    && signals.apply(part).contains(part.bitOfNet().get(net).intValue()));
  }

  /** In the first module. */
  int signal(String net) {
    return parts.get(0).bitOfNet().getOrDefault(net, RawModule.NONE);
  }

  @Override
  public Set<String> nets() {
    return parts.stream()
        .flatMap(part -> part.bitOfNet().keySet().stream())
        .collect(Collectors.toSet());
  }

  @Override
  public void write(MappedDesign mapped, OutputStream out) throws IOException {
    Map<String, Integer> sinks = new HashMap<>();
    mapped.shell().sinks().forEach(net -> sinks.put(net, sinks.size()));
    int copied = 0;
    if (mapped.moves().isPresent()) {
      out.write(RecordText.asJsonStart(mapped.moves().get()).getBytes(UTF_8));
      copied = RecordText.afterJsonStart(bytes);
    }
    for (Part part : parts) {
      StateChanges changes = isFlat() ? StateChanges.of(part, mapped.shell()) : StateChanges.NONE;
      if (!part.gates().isEmpty() || !changes.removed().isEmpty()) {
        out.write(bytes, copied, part.module().header.span.start() - copied);
        new Splice(part, new ModuleLuts(part, changes, mapped, sinks), out).write();
        copied = part.module().header.span.end();
      }
    }
    out.write(bytes, copied, bytes.length - copied);
  }

  /** The writing of one module. */
  private final class Splice {
    private final Part part;
    private final ModuleLuts luts;
    private final OutputStream out;
    private int at;
    private int nextBit;

    Splice(Part part, ModuleLuts luts, OutputStream out) {
      this.part = part;
      this.luts = luts;
      this.out = out;
      at = part.module().header.span.start();
    }

    void write() throws IOException {
      JsonModule module = part.module();
      boolean wiresFirst =
          !module.wires.isEmpty()
              && module.wires.get(0).span.start() < module.cells.get(0).span.start();
      if (wiresFirst) {
        wires();
      }
      entries(module.cells, cell -> luts.stays(cell.span), luts.cells());
      if (!wiresFirst && !module.wires.isEmpty()) {
        wires();
      }
      copyUpTo(module.header.span.end());
    }

    private void wires() throws IOException {
      entries(
          part.module().wires,
          wire ->
              Arrays.stream(wire.bits).noneMatch(luts::isGone)
                  || Arrays.stream(wire.bits).anyMatch(bit -> bit >= 0 && !luts.isGone(bit)),
          luts.wires());
    }

    private <T extends JsonModule.Entry> void entries(
        List<T> entries, Predicate<T> stays, List<String> added) throws IOException {
      copyUpTo(entries.get(0).span.start());
      int written = 0;
      for (T entry : entries) {
        if (stays.test(entry)) {
          out.write(BETWEEN_ENTRIES, 0, written++ == 0 ? 0 : BETWEEN_ENTRIES.length);
          at = entry.span.start();
          if (entry instanceof JsonModule.Wire wire) {
            dropStaleValues(wire);
          }
          copyUpTo(entry.span.end());
        }
        at = entry.span.end();
      }
      for (String entry : added) {
        out.write(BETWEEN_ENTRIES, 0, written++ == 0 ? 0 : BETWEEN_ENTRIES.length);
        out.write(entry.getBytes(UTF_8));
      }
    }

    /**
     * A bit whose flip-flop has gone has no initial value, and Yosys refuses one that conflicts.
     */
    private void dropStaleValues(JsonModule.Wire wire) throws IOException {
      if (wire.initial.isPresent() && Arrays.stream(wire.bits).anyMatch(luts::isLoose)) {
        StringBuilder value = new StringBuilder();
        for (int place = wire.bits.length - 1; place >= 0; place--) {
          char bit = JsonValues.bit(wire.attributes.getOrDefault("init", ""), place);
          value.append(luts.isLoose(wire.bits[place]) || (bit != '0' && bit != '1') ? 'x' : bit);
        }
        copyUpTo(wire.initial.get().start());
        out.write(("\"" + value + "\"").getBytes(UTF_8));
        at = wire.initial.get().end();
      }
    }

    /** Copies on, with each signal replaced by the one that now carries its value. */
    private void copyUpTo(int end) throws IOException {
      IntList places = part.module().bitPlaces;
      for (; nextBit < places.size() && places.getInt(nextBit) < end; nextBit++) {
        if (places.getInt(nextBit) >= at) {
          out.write(bytes, at, places.getInt(nextBit) - at);
          int bit = 0;
          for (at = places.getInt(nextBit); bytes[at] >= '0' && bytes[at] <= '9'; at++) {
            bit = 10 * bit + bytes[at] - '0';
          }
          out.write(ModuleLuts.text(luts.successor(bit)).getBytes(UTF_8));
        }
      }
      out.write(bytes, at, end - at);
      at = end;
    }
  }
}
