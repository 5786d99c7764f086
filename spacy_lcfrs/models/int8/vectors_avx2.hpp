// The vector operations of the kernels, in AVX2.

constexpr int lanes = 8;
constexpr int tile_rows = 2;
constexpr float max_weight = 63;  // `dot` adds two products in 16 bits

using Floats = __m256;
using Ints = __m256i;

inline Floats all(float x) { return _mm256_set1_ps(x); }
inline Ints all_ints(std::int32_t x) { return _mm256_set1_epi32(x); }
inline Floats load(const float* p) { return _mm256_loadu_ps(p); }
inline Ints load_ints(const void* p) { return _mm256_loadu_si256(static_cast<const Ints*>(p)); }
inline void store(float* p, Floats x) { _mm256_storeu_ps(p, x); }
inline Floats add(Floats a, Floats b) { return _mm256_add_ps(a, b); }
inline Floats mul(Floats a, Floats b) { return _mm256_mul_ps(a, b); }
inline Floats mul_add(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
inline Floats larger(Floats a, Floats b) { return _mm256_max_ps(a, b); }
inline Floats smaller(Floats a, Floats b) { return _mm256_min_ps(a, b); }
inline Floats to_floats(Ints x) { return _mm256_cvtepi32_ps(x); }
inline Ints rounded(Floats x) { return _mm256_cvtps_epi32(x); }
inline Floats power_of_two(Ints n) {
    return _mm256_castsi256_ps(_mm256_slli_epi32(_mm256_add_epi32(n, all_ints(127)), 23));
}
inline Floats reciprocal(Floats x) { return _mm256_div_ps(all(1), x); }
inline bool any_from(Floats x, Floats low) {
    return _mm256_movemask_ps(_mm256_cmp_ps(x, low, _CMP_GE_OQ)) != 0;
}
inline float total(Floats x) {
    __m128 sums = _mm_add_ps(_mm256_castps256_ps128(x), _mm256_extractf128_ps(x, 1));
    sums = _mm_hadd_ps(sums, sums);
    return _mm_cvtss_f32(_mm_hadd_ps(sums, sums));
}
inline void store_bytes(std::uint8_t* p, Ints x) {
    const __m128i shorts = _mm_packs_epi32(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1));
    _mm_storel_epi64(reinterpret_cast<__m128i*>(p), _mm_packus_epi16(shorts, shorts));
}
// Adds to each sum the products of four unsigned inputs and four signed weights.
inline Ints dot(Ints sums, Ints inputs, Ints weights) {
    const Ints pairs = _mm256_maddubs_epi16(inputs, weights);
    return _mm256_add_epi32(sums, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)));
}
