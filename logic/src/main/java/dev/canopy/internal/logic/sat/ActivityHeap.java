package dev.canopy.internal.logic.sat;

import java.util.Arrays;

/** The solver's variables by falling activity (VSIDS). */
final class ActivityHeap {
  private static final double DECAY = 0.92;

  private int[] heap = new int[64];
  private int[] position = new int[64];
  private double[] activity = new double[64];
  private int size;
  private double increment = 1;

  void clear() {
    size = 0;
    increment = 1;
  }

  /** Variables come in order. Among those never bumped, earlier ones are decided first. */
  void register(int variable) {
    if (variable == heap.length) {
      heap = Arrays.copyOf(heap, 2 * variable);
      position = Arrays.copyOf(position, 2 * variable);
      activity = Arrays.copyOf(activity, 2 * variable);
    }
    activity[variable] = 1e-3 / (variable + 1);
    position[variable] = -1;
    add(variable);
  }

  /** Takes all variables out; they keep their activity. */
  void empty() {
    while (size > 0) {
      position[heap[--size]] = -1;
    }
  }

  boolean isEmpty() {
    return size == 0;
  }

  void add(int variable) {
    if (position[variable] < 0) {
      rise(variable, size++);
    }
  }

  void bump(int variable, int variables) {
    activity[variable] += increment;
    if (activity[variable] > 1e100) {
      for (int other = 0; other < variables; other++) {
        activity[other] *= 1e-100;
      }
      increment *= 1e-100;
    }
    if (position[variable] >= 0) {
      rise(variable, position[variable]);
    }
  }

  void decay() {
    increment /= DECAY;
  }

  private void rise(int variable, int from) {
    int at = from;
    for (; at > 0 && activity[heap[(at - 1) / 2]] < activity[variable]; at = (at - 1) / 2) {
      place(heap[(at - 1) / 2], at);
    }
    place(variable, at);
  }

  int removeMostActive() {
    int top = heap[0];
    int last = heap[--size];
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      child += child + 1 < size && activity[heap[child + 1]] > activity[heap[child]] ? 1 : 0;
      if (activity[heap[child]] <= activity[last]) {
        break;
      }
      place(heap[child], at);
      at = child;
    }
    place(last, at);
    position[top] = -1;
    return top;
  }

  private void place(int variable, int at) {
    heap[at] = variable;
    position[variable] = at;
  }
}
