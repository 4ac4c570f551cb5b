package dev.canopy.internal.logic.resub;

import java.util.ArrayList;
import java.util.List;

/**
 * The one order of the edits that several threads make to their copies of a network. Copies that
 * have followed it equally far are the same, down to their nodes' numbers. Any thread may call any
 * method.
 */
final class EditLog {
  /**
   * A proved rewiring.
   *
   * @param window the LUTs above the node in which it changes values; -1 if it changes none
   * @param hurried whether it was made for time, so that the times must be made exact
   * @param conflicts what its proof took
   */
  record Edit(int node, Rewiring rewiring, int window, boolean hurried, int conflicts) {}

  private final List<Edit> edits = new ArrayList<>();
  private volatile int size;

  int size() {
    return size;
  }

  synchronized Edit get(int index) {
    return edits.get(index);
  }

  /** Refuses an edit that was proved on a copy that had seen fewer than all the others. */
  synchronized boolean append(int seen, Edit edit) {
    if (seen != edits.size()) {
      return false;
    }
    edits.add(edit);
    size = edits.size();
    return true;
  }
}
