/* Marks a scalar inner loop to be compiled twice, with the better one picked when the tool starts.
 */
#ifndef LITHOPIPE_BASE_HOT_H
#define LITHOPIPE_BASE_HOT_H

/* The newer x86 has cheaper shifts, bit scans and rounding. Results are the same to the bit. */
#if defined(__x86_64__) && __GNUC__ >= 12 && !defined(__SANITIZE_THREAD__)
#define HOT_LOOP __attribute__((target_clones("default", "arch=x86-64-v3"), flatten))
#else
#define HOT_LOOP
#endif

#endif
