package dev.canopy.internal.netlist.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Packs values for a {@link ByteReader}. A number takes a byte for each seven bits, with its sign
 * in the lowest, and a list starts with its length. Records of retiming are stored so; all else may
 * change with any build.
 */
public final class ByteWriter {
  private static final int LONGEST_NUMBER = 10;

  private byte[] bytes = new byte[256];
  private int size;

  private void makeRoom(int more) {
    if (bytes.length - size < more) {
      bytes = Arrays.copyOf(bytes, 2 * size + more);
    }
  }

  public void number(long value) {
    makeRoom(LONGEST_NUMBER);
    long rest = (value << 1) ^ (value >> 63);
    for (; rest >>> 7 != 0; rest >>>= 7) {
      bytes[size++] = (byte) (rest | 0x80);
    }
    bytes[size++] = (byte) rest;
  }

  public void flag(boolean value) {
    number(value ? 1 : 0);
  }

  public void real(double value) {
    number(Double.doubleToLongBits(value));
  }

  public void numbers(int... values) {
    number(values.length);
    for (int value : values) {
      number(value);
    }
  }

  public void bits(BitSet set) {
    bytes(set.toByteArray());
  }

  public void bytes(byte[] values) {
    number(values.length);
    makeRoom(values.length);
    System.arraycopy(values, 0, bytes, size, values.length);
    size += values.length;
  }

  public void text(String value) {
    bytes(value.getBytes(UTF_8));
  }

  /** The truth table of a function of {@code width} inputs. */
  public void table(long[] words, int width) {
    for (long word : words) {
      number(width < 6 ? word & ((1L << (1 << width)) - 1) : word);
    }
  }

  /** A record of numbers, flags and enums. */
  public void fields(Record record) {
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      Object value;
      try {
        value = component.getAccessor().invoke(record);
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("cannot read " + component, e);
      }
      if (value instanceof Double real) {
        real(real);
      } else if (value instanceof Boolean flag) {
        flag(flag);
      } else if (value instanceof Enum<?> constant) {
        text(constant.name());
      } else {
        number(((Number) value).longValue());
      }
    }
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }
}
