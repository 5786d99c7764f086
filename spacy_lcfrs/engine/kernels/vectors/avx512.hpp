// The vector operations of the kernels, in AVX-512 with VNNI.

constexpr int lanes = 16;
constexpr int zero_byte = 128;  // `dot` takes unsigned inputs

using Floats = __m512;
using Ints = __m512i;

inline Floats all(float x) { return _mm512_set1_ps(x); }
inline Ints all_ints(std::int32_t x) { return _mm512_set1_epi32(x); }
inline Floats load(const float* p) { return _mm512_loadu_ps(p); }
inline Ints load_ints(const void* p) { return _mm512_loadu_si512(static_cast<const Ints*>(p)); }
inline void store(float* p, Floats x) { _mm512_storeu_ps(p, x); }
inline Floats add(Floats a, Floats b) { return _mm512_add_ps(a, b); }
inline Floats mul(Floats a, Floats b) { return _mm512_mul_ps(a, b); }
inline Floats divide(Floats a, Floats b) { return _mm512_div_ps(a, b); }
inline Floats mul_add(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
inline Floats larger(Floats a, Floats b) { return _mm512_max_ps(a, b); }
inline Floats smaller(Floats a, Floats b) { return _mm512_min_ps(a, b); }
inline Floats to_floats(Ints x) { return _mm512_cvtepi32_ps(x); }
inline Ints rounded(Floats x) { return _mm512_cvtps_epi32(x); }
inline Floats power_of_two(Ints n) {
    return _mm512_castsi512_ps(_mm512_slli_epi32(_mm512_add_epi32(n, all_ints(127)), 23));
}
inline bool any_from(Floats x, Floats low) { return _mm512_cmp_ps_mask(x, low, _CMP_GE_OQ) != 0; }
inline float largest(Floats x) { return _mm512_reduce_max_ps(x); }
// Adds the upper half to the lower, until one number is left.
inline float total(Floats x) {
    const __m256 upper = _mm256_castpd_ps(_mm512_extractf64x4_pd(_mm512_castps_pd(x), 1));
    return avx2::total(_mm256_add_ps(_mm512_castps512_ps256(x), upper));
}
// Stores numbers from -127 to 127 as inputs of `dot`.
inline void store_bytes(std::uint8_t* p, Ints x) {
    _mm_storeu_si128(reinterpret_cast<__m128i*>(p), _mm_xor_si128(_mm512_cvtepi32_epi8(x), _mm_set1_epi8(-128)));
}
inline void store_ints(void* p, Ints x) { _mm512_storeu_si512(p, x); }
inline Ints negated(Ints x) { return _mm512_sub_epi32(all_ints(0), x); }
// Swaps each even lane with the next.
inline Floats neighbours(Floats x) { return _mm512_shuffle_ps(x, x, 0xb1); }
// Each lane gets the lowest byte of that lane of each of the four.
inline Ints join_bytes(Ints a, Ints b, Ints c, Ints d) {
    Ints joined = _mm512_or_si512(_mm512_slli_epi32(d, 8), _mm512_and_si512(c, all_ints(255)));
    joined = _mm512_or_si512(_mm512_slli_epi32(joined, 8), _mm512_and_si512(b, all_ints(255)));
    return _mm512_or_si512(_mm512_slli_epi32(joined, 8), _mm512_and_si512(a, all_ints(255)));
}
// Adds to each sum the products of four inputs and four weights.
inline Ints dot(Ints sums, Ints inputs, Ints weights) {
#if defined(__GNUC__) && !defined(__clang__)
    // Given the intrinsic, GCC keeps two copies of each sum, and runs out of registers.
    __asm__("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(inputs), "v"(weights));
    return sums;
#else
    return _mm512_dpbusd_epi32(sums, inputs, weights);
#endif
}
using avx2::transpose_four;
