/* Which vector kernels may run. Files named *_avx2.c and *_avx512.c are compiled
 * for that level, and only on x86-64, where CPU_X86 is 1. */
#ifndef PAAC_BASE_CPU_H
#define PAAC_BASE_CPU_H

#ifdef __x86_64__
#define CPU_X86 1
#else
#define CPU_X86 0
#endif

typedef enum cpu_level {
    CPU_SCALAR,
    CPU_AVX2,  /* with FMA, BMI1, BMI2 and POPCNT */
    CPU_AVX512 /* F, BW, CD, DQ, VL, VBMI, VBMI2 and VNNI: Ice Lake, Zen 4 and later */
} cpu_level;

/* The best level that the processor has, capped by PAAC_CPU in the environment.
 * Nothing is cached, so ask once for a tile and not once for a row. */
cpu_level cpu_detect(void);

/* The name that PAAC_CPU takes. */
const char *cpu_level_name(cpu_level level);

#endif
