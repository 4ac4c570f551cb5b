package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.NetworkTable;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The forms that some logic took on the way to its replacement. They prove nothing, but they split
 * a hard proof into easy ones. For one thread.
 */
public final class Trail {
  /**
   * One step, from one form to the next.
   *
   * @param claims for each node of one side, the literal of the other that is said to equal it, or
   *     a negative number
   * @param claimsOfFrom whether the nodes are those of {@code from}
   */
  public record Link(Network from, Network to, IntList claims, boolean claimsOfFrom) {}

  /**
   * A long run of small changes to a network. Each is easy to prove, and so are most stretches of
   * them. Once it has ended, any thread may call any method.
   */
  public interface Edits {
    int count();

    /** The conflicts that their maker says it needed for one of them. */
    int conflicts(int edit);

    /** The network after so many edits; the same object each time. */
    LutNetwork after(int edits);

    /**
     * For each node of the later network, the literal of the earlier that is said to equal it, or a
     * negative number.
     */
    IntList claims(int from, int to);
  }

  /** Some links, and the edits that follow them. */
  private record Phase(List<Supplier<Link>> links, Edits edits) {}

  private final List<Phase> phases = new ArrayList<>();
  private final List<Supplier<Link>> links = new ArrayList<>();
  private @Nullable LutNetwork reached;

  /** A form that is reached with no claims. */
  public void add(Network form) {
    links.add(() -> new Link(form, form, IntList.of(), true));
  }

  /**
   * A step that took each node of {@code from} to a literal of the subject; returns the new graph.
   */
  public Aig add(Network from, Subject to) {
    links.add(() -> new Link(from, to.aig(), to.literals(), true));
    return to.aig();
  }

  /** A step that is only worked out if it is needed. */
  public void add(Supplier<Link> link) {
    links.add(link);
  }

  public void add(Edits edits) {
    phases.add(new Phase(List.copyOf(links), edits));
    links.clear();
  }

  public void addAll(Trail more) {
    for (Phase phase : more.phases) {
      links.addAll(phase.links());
      add(phase.edits());
    }
    links.addAll(more.links);
  }

  public Verdict prove(Network before, LutNetwork after, int conflicts, BooleanSupplier stop) {
    return prove(before, after, conflicts, stop, 1);
  }

  /** So many lanes share the proof of each run of edits. */
  public Verdict prove(
      Network before, LutNetwork after, int conflicts, BooleanSupplier stop, int lanes) {
    Network proved = before;
    reached = null;
    for (Phase phase : phases) {
      Edits edits = phase.edits();
      Verdict verdict = prove(proved, phase.links(), edits.after(0), conflicts, stop);
      if (verdict == Verdict.EQUIVALENT) {
        EditProof proof = new EditProof(edits, conflicts, lanes, stop);
        verdict = proof.finish();
        reached = edits.after(proof.reach());
      }
      if (verdict != Verdict.EQUIVALENT) {
        return verdict;
      }
      proved = edits.after(edits.count());
    }
    return prove(proved, links, after, conflicts, stop);
  }

  /** The network after the last edit that the last proof got to, even if it went no further. */
  public Optional<LutNetwork> reached() {
    return Optional.ofNullable(reached);
  }

  /**
   * Tries the direct proof first, which is cheap if it works at all, and then goes link by link.
   */
  private static Verdict prove(
      Network before,
      List<Supplier<Link>> links,
      LutNetwork after,
      int conflicts,
      BooleanSupplier stop) {
    if (before instanceof LutNetwork luts && !links.isEmpty()) {
      Verdict direct = Prover.compare(luts, after, new Prover.Effort(conflicts, 1), stop);
      if (direct != Verdict.UNDECIDED) {
        return direct;
      }
    }
    Network proved = before;
    for (Supplier<Link> next : links) {
      Link link = next.get();
      Verdict verdict = prove(new Link(proved, link.from(), IntList.of(), true), conflicts, stop);
      verdict = verdict == Verdict.EQUIVALENT ? prove(link, conflicts, stop) : verdict;
      if (verdict != Verdict.EQUIVALENT) {
        return verdict;
      }
      proved = link.to();
    }
    return prove(new Link(proved, after, IntList.of(), true), conflicts, stop);
  }

  private static Verdict prove(Link link, int conflicts, BooleanSupplier stop) {
    if (link.from().equals(link.to())) {
      return Verdict.EQUIVALENT;
    }
    LutNetwork from = asLuts(link.from());
    LutNetwork to = asLuts(link.to());
    Prover.Effort effort = new Prover.Effort(conflicts, 20 + to.gateCount() / 100);
    if (link.claims().isEmpty()) {
      return Prover.compare(from, to, effort, stop);
    }
    return link.claimsOfFrom()
        ? Prover.confirm(to, from, link.claims(), effort, stop)
        : Prover.confirm(from, to, link.claims(), effort, stop);
  }

  /** A form, which is a graph or a LUT network, as LUTs. */
  public static LutNetwork asLuts(Network form) {
    return form instanceof Aig aig ? aig.asLuts() : (LutNetwork) form;
  }

  /** Packs the trail; its forms join {@code networks}. */
  public void write(ByteWriter out, NetworkTable networks, BiConsumer<Edits, ByteWriter> writer) {
    out.number(phases.size());
    for (Phase phase : phases) {
      write(phase.links(), out, networks);
      networks.write(phase.edits().after(0), out);
      writer.accept(phase.edits(), out);
      networks.know(phase.edits().after(phase.edits().count()));
    }
    write(links, out, networks);
  }

  private static void write(List<Supplier<Link>> steps, ByteWriter out, NetworkTable networks) {
    out.number(steps.size());
    for (Supplier<Link> step : steps) {
      Link link = step.get();
      networks.write(link.from(), out);
      networks.write(link.to(), out);
      out.flag(link.claimsOfFrom());
      out.numbers(link.claims().intStream().map(claim -> Math.max(-2, claim)).toArray());
    }
  }

  public static Trail read(
      ByteReader in, NetworkTable networks, BiFunction<LutNetwork, ByteReader, Edits> reader) {
    Trail trail = new Trail();
    for (int left = in.count(); left > 0; left--) {
      trail.readLinks(in, networks);
      Edits edits = reader.apply(networks.read(in), in);
      networks.know(edits.after(edits.count()));
      trail.add(edits);
    }
    trail.readLinks(in, networks);
    return trail;
  }

  private void readLinks(ByteReader in, NetworkTable networks) {
    for (int left = in.count(); left > 0; left--) {
      LutNetwork from = networks.read(in);
      LutNetwork to = networks.read(in);
      boolean ofFrom = in.flag();
      int[] claims = in.numbers(-2, 2L * (ofFrom ? to : from).size());
      if (claims.length > 0 && claims.length < (ofFrom ? from : to).size()) {
        throw new ByteReader.Garbled("a step has too few claims");
      }
      add(() -> new Link(from, to, IntArrayList.wrap(claims), ofFrom));
    }
  }
}
