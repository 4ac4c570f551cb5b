package dev.canopy.internal.netlist.circuit;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.state.Control;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A flip-flop with the literals on its pins. Those of the enable and the reset are true when they
 * act.
 */
public record Register(
    State state, int clock, int data, int enable, int reset, boolean resetValue) {
  /** The pins at which paths end. */
  public enum Pin {
    DATA,
    ENABLE,
    RESET;

    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** What decides when a flip-flop changes. Those with equal controls can share a tile. */
  public record Controls(int clock, boolean falling, int enable, int reset, boolean resetsAtOnce) {}

  /** What flip-flops must share if one is to be a function of the others. */
  public record Timebase(int clock, boolean falling, int resetAtOnce, String variant) {}

  public boolean resetsAtOnce() {
    return state.timing() == Control.Reset.AT_ONCE;
  }

  public Controls controls() {
    return new Controls(clock, state.falling(), enable, reset, resetsAtOnce());
  }

  public Timebase timebase() {
    return new Timebase(
        clock, state.falling(), resetsAtOnce() ? reset : Lit.FALSE, state.variant());
  }

  public int literal(Pin pin) {
    return switch (pin) {
      case DATA -> data;
      case ENABLE -> enable;
      case RESET -> reset;
    };
  }

  public IntStream pins() {
    return IntStream.of(clock, data, enable, reset);
  }

  public Register with(State other) {
    return new Register(other, clock, data, enable, reset, resetValue);
  }

  public Register withData(int literal) {
    return new Register(state, clock, literal, enable, reset, resetValue);
  }

  public Register withEnable(int literal) {
    return new Register(state, clock, data, literal, reset, resetValue);
  }

  public Register withReset(int literal, boolean value) {
    return new Register(state, clock, data, enable, literal, value);
  }

  public Register mapped(IntUnaryOperator literals) {
    return new Register(
        state,
        literals.applyAsInt(clock),
        literals.applyAsInt(data),
        literals.applyAsInt(enable),
        literals.applyAsInt(reset),
        resetValue);
  }

  /**
   * Its value after an edge, as a function of its data, enable, reset and present value. A reset
   * that acts at once is no part of that.
   */
  public long[] next() {
    return Truth.of(
        4,
        pins -> {
          boolean enabled = (pins & 2) != 0;
          boolean resets =
              (pins & 4) != 0
                  && !resetsAtOnce()
                  && (enabled || state.timing() != Control.Reset.IF_ENABLED);
          return resets ? resetValue : (pins & (enabled ? 1 : 8)) != 0;
        });
  }
}
