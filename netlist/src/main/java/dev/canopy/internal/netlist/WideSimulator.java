package dev.canopy.internal.netlist;

import dev.canopy.internal.netlist.work.Step;
import java.util.Arrays;

/** Evaluates a truth table on many words of patterns at once. One instance serves one thread. */
public final class WideSimulator {
  private final long[][] scratch;
  private long[][] inputs = new long[0][];
  private int words;

  public WideSimulator(int mostWords) {
    scratch = new long[Limits.WIDEST_LUT][mostWords];
  }

  /**
   * Fills the first {@code count} words of {@code result}; variable {@code i} is {@code from[i]}.
   */
  public void evaluate(long[] table, long[][] from, int variables, int count, long[] result) {
    inputs = from;
    words = count;
    Step.TABLE_CALL.spend(1);
    Step.WORD.spend((long) count * variables * table.length);
    wide(table, 0, variables, result);
  }

  private void wide(long[] table, int first, int variables, long[] result) {
    if (variables <= 6) {
      narrow(table[first], variables, result);
      return;
    }
    int top = variables - 1;
    wide(table, first, top, result);
    wide(table, first + Truth.words(top), top, scratch[top]);
    select(inputs[top], scratch[top], result);
  }

  /** Shannon expansion, with short cuts where the top variable is an AND, OR or XOR operand. */
  private void narrow(long table, int variables, long[] result) {
    if (table == 0 || table == -1L) {
      Arrays.fill(result, 0, words, table);
      return;
    }
    int top = variables - 1;
    long ones = Truth.variableWord(top, 0);
    long low = table & ~ones;
    low |= low << (1 << top);
    long high = table & ones;
    high |= high >>> (1 << top);
    long[] input = inputs[top];
    if (low == high) {
      narrow(low, top, result);
    } else if (low == ~high && (low == 0 || high == 0)) {
      for (int w = 0; w < words; w++) {
        result[w] = input[w] ^ low;
      }
    } else if (low == 0 || low == -1L || high == 0 || high == -1L) {
      long phase = low == 0 || low == -1L ? 0 : -1L;
      long constant = phase == 0 ? low : high;
      narrow(phase == 0 ? high : low, top, result);
      for (int w = 0; w < words; w++) {
        result[w] = ((result[w] ^ constant) & (input[w] ^ phase)) ^ constant;
      }
    } else if (low == ~high) {
      narrow(low, top, result);
      for (int w = 0; w < words; w++) {
        result[w] ^= input[w];
      }
    } else {
      narrow(low, top, result);
      narrow(high, top, scratch[top]);
      select(input, scratch[top], result);
    }
  }

  private void select(long[] selector, long[] ifOne, long[] result) {
    for (int w = 0; w < words; w++) {
      result[w] ^= selector[w] & (result[w] ^ ifOne[w]);
    }
  }
}
