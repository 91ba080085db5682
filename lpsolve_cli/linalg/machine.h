/* Processor features, and the few atomic operations that the factorization's threads need. */
#ifndef LPSOLVE_MACHINE_H
#define LPSOLVE_MACHINE_H

#if defined(__GNUC__) && defined(__x86_64__)
#define has_avx2() (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#define has_avx512() (has_avx2() && __builtin_cpu_supports("avx512f"))
#else
#define has_avx2() 0
#define has_avx512() 0
#endif

#if defined(_WIN32)
#define NOMINMAX
#include <windows.h>
#define take_next(counter) InterlockedExchangeAdd((volatile LONG *)(counter), 1)
#define is_raised(flag) InterlockedOr((volatile LONG *)(flag), 0)
#define raise_flag(flag) InterlockedExchange((volatile LONG *)(flag), 1)
#define yield_core() SwitchToThread()
#else
#include <sched.h>
#define take_next(counter) __atomic_fetch_add(counter, 1, __ATOMIC_RELAXED)
#define is_raised(flag) __atomic_load_n(flag, __ATOMIC_ACQUIRE)
#define raise_flag(flag) __atomic_store_n(flag, 1, __ATOMIC_RELEASE)
#define yield_core() sched_yield()
#endif

#endif
