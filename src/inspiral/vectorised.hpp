#pragma once

// APSIS_VECTORISED marks a function that never throws, for GCC to build twice: for any x86-64
// processor, and for those with AVX and fused multiply-add. The loader picks one.
// APSIS_NO_OVERLAP tells it that the arrays of the next loop are distinct.
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__clang__)
#define APSIS_VECTORISED [[gnu::target_clones("fma", "default"), gnu::flatten]]
#define APSIS_NO_OVERLAP _Pragma("GCC ivdep")
#else
#define APSIS_VECTORISED
#define APSIS_NO_OVERLAP
#endif
