/* The widest vector of doubles that this compilation may use, and what else Cython cannot say. */
#ifndef LPSOLVE_SIMD_H
#define LPSOLVE_SIMD_H

#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX2__)
#define LANES 4
#elif defined(__GNUC__)
#define LANES 2
#else
#define LANES 1
#endif

/* Vectors across a tile of six rows: as many as the registers hold. */
#if defined(__AVX512F__) || defined(__aarch64__)
#define TILE_VECTORS 4
#else
#define TILE_VECTORS 2
#endif

#if LANES > 1
typedef double Pack __attribute__((vector_size(8 * LANES), aligned(8)));
#else
typedef double Pack;
#endif

static inline Pack splat(double x) { Pack zero = {0}; return x - zero; }
static inline Pack load(const double *from) { return *(const Pack *)from; }
static inline void store(double *to, Pack v) { *(Pack *)to = v; }
#if LANES > 1
static inline double lane_of(Pack v, int k) { return v[k]; }
#else
static inline double lane_of(Pack v, int k) { return v; }
#endif

#if defined(__GNUC__)
static inline void prefetch(const double *at) { __builtin_prefetch(at); }
#else
static inline void prefetch(const double *at) {}
#endif

static inline double lane_sum(Pack v) {
#if LANES == 8
    typedef double Half __attribute__((vector_size(32)));
    Half h = (Half){v[0], v[1], v[2], v[3]} + (Half){v[4], v[5], v[6], v[7]};
    return (h[0] + h[2]) + (h[1] + h[3]);
#elif LANES == 4
    return (v[0] + v[2]) + (v[1] + v[3]);
#elif LANES == 2
    return v[0] + v[1];
#else
    return v;
#endif
}

#endif
