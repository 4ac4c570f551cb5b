package dev.canopy.internal.memories;

import it.unimi.dsi.fastutil.ints.IntList;

/** What one array holds: some gates of the {@link Frames} as functions of some of their nodes. */
record Rom(IntList inputs, IntList outputs) {}
