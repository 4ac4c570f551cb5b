package dev.canopy.internal.restructure.tools;

import dev.canopy.internal.netlist.LutNetwork;

/** A step of Canopy's own changed the function of a part. The part has not become a result. */
public final class Disproof extends RuntimeException {
  private final transient LutNetwork before;
  private final transient LutNetwork after;

  Disproof(String author, LutNetwork before, LutNetwork after) {
    super("the step '" + author + "' changed the function of a part");
    this.before = before;
    this.after = after;
  }

  public LutNetwork before() {
    return before;
  }

  public LutNetwork after() {
    return after;
  }
}
