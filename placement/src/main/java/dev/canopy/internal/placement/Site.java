package dev.canopy.internal.placement;

/**
 * A placed cell other than a free LUT. A flip-flop's has room for the LUT that only it reads.
 *
 * @param name nextpnr's, if it holds no free LUT
 * @param control equal for flip-flops that can share a tile; 0 without one
 * @param controlInputs the signals that those take into the tile
 * @param inputs those that its own LUT takes in
 * @param data the net of a flip-flop that has no LUT of its own, or -1
 * @param capture the class of the paths that end at that
 */
record Site(
    String name,
    String bel,
    int tile,
    boolean logic,
    boolean movable,
    int control,
    int controlInputs,
    int inputs,
    int data,
    int capture) {}
