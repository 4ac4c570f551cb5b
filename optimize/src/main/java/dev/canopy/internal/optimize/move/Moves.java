package dev.canopy.internal.optimize.move;

import dev.canopy.internal.optimize.Move;
import java.util.List;
import java.util.stream.Stream;

/** The list of the moves. */
public final class Moves {
  private Moves() {}

  /** Those that shape the logic which the usual search then improves. */
  public static List<Move> ofStructure(boolean retime) {
    List<Move> moves =
        List.of(
            new ChainMoves(), new ControlsIntoLogic(), new ControlsOutOfLogic(), new NewChains());
    return retime ? Stream.concat(moves.stream(), Stream.of(new RegisterMoves())).toList() : moves;
  }

  /** Those whose LUTs no other search looks into, and which therefore come last. */
  public static List<Move> closing() {
    return List.of(new WideLuts(), new Copying());
  }
}
