// The vector operations of the kernels, in AVX2.

constexpr int lanes = 8;
constexpr int zero_byte = 128;  // its products take unsigned inputs

using Floats = __m256;
using Ints = __m256i;

inline Floats all(float x) { return _mm256_set1_ps(x); }
inline Ints all_ints(std::int32_t x) { return _mm256_set1_epi32(x); }
inline Floats load(const float* p) { return _mm256_loadu_ps(p); }
inline Ints load_ints(const void* p) { return _mm256_loadu_si256(static_cast<const Ints*>(p)); }
inline void store(float* p, Floats x) { _mm256_storeu_ps(p, x); }
inline Floats add(Floats a, Floats b) { return _mm256_add_ps(a, b); }
inline Floats mul(Floats a, Floats b) { return _mm256_mul_ps(a, b); }
inline Floats divide(Floats a, Floats b) { return _mm256_div_ps(a, b); }
inline Floats mul_add(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
inline Floats larger(Floats a, Floats b) { return _mm256_max_ps(a, b); }
inline Floats smaller(Floats a, Floats b) { return _mm256_min_ps(a, b); }
inline Floats to_floats(Ints x) { return _mm256_cvtepi32_ps(x); }
inline Ints rounded(Floats x) { return _mm256_cvtps_epi32(x); }
inline Floats power_of_two(Ints n) {
    return _mm256_castsi256_ps(_mm256_slli_epi32(_mm256_add_epi32(n, all_ints(127)), 23));
}
inline bool any_from(Floats x, Floats low) {
    return _mm256_movemask_ps(_mm256_cmp_ps(x, low, _CMP_GE_OQ)) != 0;
}
inline float largest(Floats x) {
    __m128 tops = _mm_max_ps(_mm256_castps256_ps128(x), _mm256_extractf128_ps(x, 1));
    tops = _mm_max_ps(tops, _mm_movehl_ps(tops, tops));
    return _mm_cvtss_f32(_mm_max_ss(tops, _mm_movehdup_ps(tops)));
}
// Adds the upper half to the lower, until one number is left.
inline float total(Floats x) {
    __m128 sums = _mm_add_ps(_mm256_castps256_ps128(x), _mm256_extractf128_ps(x, 1));
    sums = _mm_add_ps(sums, _mm_movehl_ps(sums, sums));
    return _mm_cvtss_f32(_mm_add_ss(sums, _mm_movehdup_ps(sums)));
}
// Stores numbers from -127 to 127 as inputs of a product.
inline void store_bytes(std::uint8_t* p, Ints x) {
    const __m128i shorts = _mm_packs_epi32(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1));
    const __m128i bytes = _mm_xor_si128(_mm_packs_epi16(shorts, shorts), _mm_set1_epi8(-128));
    _mm_storel_epi64(reinterpret_cast<__m128i*>(p), bytes);
}
inline void store_ints(void* p, Ints x) { _mm256_storeu_si256(static_cast<Ints*>(p), x); }
// Swaps each even lane with the next.
inline Floats neighbours(Floats x) { return _mm256_permute_ps(x, 0xb1); }
// Each lane gets the lowest byte of that lane of each of the four.
inline Ints join_bytes(Ints a, Ints b, Ints c, Ints d) {
    const Ints order = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
    return _mm256_shuffle_epi8(_mm256_packs_epi16(_mm256_packs_epi32(a, b), _mm256_packs_epi32(c, d)), order);
}
// Writes four rows of four as columns.
inline void transpose_four(const float* from, std::ptrdiff_t step, float* out, std::size_t stride) {
    __m128 a = _mm_loadu_ps(from), b = _mm_loadu_ps(from + step);
    __m128 c = _mm_loadu_ps(from + 2 * step), d = _mm_loadu_ps(from + 3 * step);
    _MM_TRANSPOSE4_PS(a, b, c, d);
    _mm_storeu_ps(out, a), _mm_storeu_ps(out + stride, b);
    _mm_storeu_ps(out + 2 * stride, c), _mm_storeu_ps(out + 3 * stride, d);
}
