#pragma once

// Marks a loop that never throws, for the compiler to build twice: for any x86-64 processor, and
// for those with AVX and fused multiply-add. The loader picks one. Elsewhere it does nothing.
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__clang__)
#define APSIS_VECTORISED [[gnu::target_clones("fma", "default"), gnu::flatten]]
#else
#define APSIS_VECTORISED
#endif
