// The vector operations of the kernels, in AVX-512 with VNNI.

constexpr int lanes = 16;
constexpr int tile_rows = 6;
constexpr float max_weight = 127;

using Floats = __m512;
using Ints = __m512i;

inline Floats all(float x) { return _mm512_set1_ps(x); }
inline Ints all_ints(std::int32_t x) { return _mm512_set1_epi32(x); }
inline Floats load(const float* p) { return _mm512_loadu_ps(p); }
inline Ints load_ints(const void* p) { return _mm512_loadu_si512(static_cast<const Ints*>(p)); }
inline void store(float* p, Floats x) { _mm512_storeu_ps(p, x); }
inline Floats add(Floats a, Floats b) { return _mm512_add_ps(a, b); }
inline Floats mul(Floats a, Floats b) { return _mm512_mul_ps(a, b); }
inline Floats mul_add(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
inline Floats larger(Floats a, Floats b) { return _mm512_max_ps(a, b); }
inline Floats smaller(Floats a, Floats b) { return _mm512_min_ps(a, b); }
inline Floats to_floats(Ints x) { return _mm512_cvtepi32_ps(x); }
inline Ints rounded(Floats x) { return _mm512_cvtps_epi32(x); }
inline Floats power_of_two(Ints n) {
    return _mm512_castsi512_ps(_mm512_slli_epi32(_mm512_add_epi32(n, all_ints(127)), 23));
}
inline Floats reciprocal(Floats x) { return _mm512_rcp14_ps(x); }
inline bool any_from(Floats x, Floats low) { return _mm512_cmp_ps_mask(x, low, _CMP_GE_OQ) != 0; }
inline float total(Floats x) { return _mm512_reduce_add_ps(x); }
inline void store_bytes(std::uint8_t* p, Ints x) {
    _mm_storeu_si128(reinterpret_cast<__m128i*>(p), _mm512_cvtepi32_epi8(x));
}
// Adds to each sum the products of four unsigned inputs and four signed weights.
inline Ints dot(Ints sums, Ints inputs, Ints weights) {
#if defined(__GNUC__) && !defined(__clang__)
    // Given the intrinsic, GCC keeps two copies of each sum, and runs out of registers.
    __asm__("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(inputs), "v"(weights));
    return sums;
#else
    return _mm512_dpbusd_epi32(sums, inputs, weights);
#endif
}
