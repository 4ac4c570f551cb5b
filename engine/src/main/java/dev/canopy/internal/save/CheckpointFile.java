package dev.canopy.internal.save;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The body of a checkpoint of {@code map}, in its {@link Envelope}. Numbers are big-endian; a list
 * is its length and then its items. Version 2 is for a netlist with a record of moves, before which
 * it has the moves and the number of inputs.
 */
public final class CheckpointFile {

  private CheckpointFile() {}

  public static void write(Checkpoint checkpoint, Path file) throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(body))) {
      writeBody(checkpoint, out);
    }
    Envelope.OF_MAP.write(file, checkpoint.moves().isPresent() ? 2 : 1, body.toByteArray());
  }

  private static void writeBody(Checkpoint checkpoint, DataOutputStream out) throws IOException {
    writeText(out, checkpoint.circuit());
    out.writeInt(checkpoint.settings().size());
    for (Map.Entry<String, String> setting : checkpoint.settings().entrySet()) {
      writeText(out, setting.getKey());
      writeText(out, setting.getValue());
    }
    out.writeLong(checkpoint.rollouts());
    Aig aig = checkpoint.subject().aig();
    out.writeInt(aig.inputs());
    out.writeInt(aig.gateCount());
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      out.writeInt(aig.literal0(node));
      out.writeInt(aig.literal1(node));
      writeInts(out, checkpoint.cover().leaves(node));
    }
    writeInts(out, aig.outputs());
    writeInts(out, checkpoint.subject().literals().toIntArray());
    LutNetwork network = checkpoint.best();
    if (checkpoint.moves().isPresent()) {
      writeText(out, checkpoint.moves().get().text());
      out.writeInt(network.inputs());
    }
    out.writeInt(network.gateCount());
    for (int node = network.firstGate(); node < network.size(); node++) {
      writeInts(out, network.fanins(node));
      for (long word : network.table(node)) {
        out.writeLong(word);
      }
    }
    writeInts(out, network.outputs());
    writeInts(out, checkpoint.literals().toIntArray());
  }

  public static Checkpoint read(Path path) {
    return Envelope.OF_MAP.read(path, CheckpointFile::readBody);
  }

  private static Checkpoint readBody(ByteBuffer in, int version) {
    String circuit = readText(in);
    Map<String, String> settings = new LinkedHashMap<>();
    for (int left = readCount(in); left > 0; left--) {
      settings.put(readText(in), readText(in));
    }
    long rollouts = in.getLong();
    int inputs = readCount(in);
    int[][] leaves = new int[inputs + 1 + readCount(in)][];
    AigBuilder builder = new AigBuilder(inputs, leaves.length - inputs);
    for (int node = inputs + 1; node < leaves.length; node++) {
      if (builder.and(in.getInt(), in.getInt()) != Lit.of(node)) {
        throw new IllegalStateException("a gate stands twice");
      }
      leaves[node] = readInts(in);
    }
    Aig aig = builder.buildAll(readInts(in));
    Subject subject = new Subject(aig, IntArrayList.wrap(readInts(in)));
    Optional<MoveRecord> moves =
        version == 1 ? Optional.empty() : Optional.of(MoveRecord.parse(readText(in)));
    inputs = moves.isPresent() ? readCount(in) : inputs;
    int[][] fanins = new int[inputs + 1 + readCount(in)][0];
    long[][] tables = new long[fanins.length][0];
    for (int node = inputs + 1; node < fanins.length; node++) {
      fanins[node] = readInts(in);
      tables[node] = new long[Truth.words(Math.min(Limits.WIDEST_LUT, fanins[node].length))];
      for (int word = 0; word < tables[node].length; word++) {
        tables[node][word] = in.getLong();
      }
    }
    LutNetwork best = new LutNetwork(inputs, fanins, tables, readInts(in));
    IntList literals = IntArrayList.wrap(readInts(in));
    return new Checkpoint(
        circuit,
        settings,
        subject,
        new Cover(aig, node -> leaves[node]),
        best,
        literals,
        rollouts,
        moves);
  }

  private static void writeText(DataOutputStream out, String text) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static String readText(ByteBuffer in) {
    byte[] bytes = new byte[readCount(in)];
    in.get(bytes);
    return new String(bytes, UTF_8);
  }

  private static void writeInts(DataOutputStream out, int[] numbers) throws IOException {
    out.writeInt(numbers.length);
    for (int number : numbers) {
      out.writeInt(number);
    }
  }

  private static int[] readInts(ByteBuffer in) {
    int[] numbers = new int[readCount(in)];
    Arrays.setAll(numbers, i -> in.getInt());
    return numbers;
  }

  private static int readCount(ByteBuffer in) {
    int count = in.getInt();
    if (count < 0 || count > Math.max(in.remaining(), Limits.ELEMENTS)) {
      throw new IllegalStateException("a count is out of range");
    }
    return count;
  }
}
