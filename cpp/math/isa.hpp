#pragma once

// Kernels are compiled once per instruction set. Whatever they inline lives in
// `namespace orthobar::inline ORTHOBAR_ISA`, so the linker cannot hand an AVX2 copy of a function
// to a processor that lacks AVX2.
#ifndef ORTHOBAR_ISA
#define ORTHOBAR_ISA baseline
#endif

#define ORTHOBAR_UNROLL _Pragma("GCC unroll 32")
