package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.LutNetwork;

/** A running count of LUTs under a library. */
public final class Bill {
  private final LutLibrary library;
  private int luts;
  private int large;
  private int edges;
  private long area;
  private long extra;

  public Bill(LutLibrary library) {
    this.library = library;
  }

  /** Each gate once, as for a piece of a netlist. */
  public static Bill ofGates(LutLibrary library, LutNetwork network) {
    Bill bill = new Bill(library);
    for (int node = network.firstGate(); node < network.size(); node++) {
      bill.add(network.width(node), 1);
    }
    bill.extra = library.carryLuts().extra(network);
    return bill;
  }

  /** The LUTs of the written netlist. */
  public static Bill asWritten(LutLibrary library, LutNetwork network) {
    Bill bill = new Bill(library);
    for (int node = 1; node < network.size(); node++) {
      bill.add(network.width(node), network.copies(node));
    }
    bill.extra = library.carryLuts().extra(network);
    return bill;
  }

  /** Adds LUTs of one size; a negative count takes them off. */
  public void add(int size, int count) {
    luts += count;
    large += library.isLarge(size) ? count : 0;
    edges += size * count;
    area += (long) library.area(size) * count;
  }

  /** Adds a cost that is no LUT's area; see {@link CarryLuts}. */
  public void addExtra(long cost) {
    extra += cost;
  }

  public long extra() {
    return extra;
  }

  public Bill copy() {
    Bill copy = new Bill(library);
    copy.luts = luts;
    copy.large = large;
    copy.edges = edges;
    copy.area = area;
    copy.extra = extra;
    return copy;
  }

  public int luts() {
    return luts;
  }

  public int large() {
    return large;
  }

  public int edges() {
    return edges;
  }

  public long area() {
    return area;
  }

  /** The large LUTs beyond those that the fabric has. */
  public int excess() {
    return Math.max(0, large - library.mostLarge());
  }

  public long cost() {
    return library.cost(area, luts, large) + extra;
  }
}
