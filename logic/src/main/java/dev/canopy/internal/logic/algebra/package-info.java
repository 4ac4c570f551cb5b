/** Proofs that two words are equal, by rewriting their difference as a polynomial. */
package dev.canopy.internal.logic.algebra;
