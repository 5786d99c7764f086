// The innermost loop of a product in AVX2, which adds in 16 bits for as long as rounding.hpp allows.
//
// A run takes the same four inputs from each block of a span. Its sums start at minus what the
// `zero_byte` of each input will add. On the way they may wrap round, but they end exact.

// Each half of a panel is a row of runs: two vectors to start from, and two for each step.
inline std::size_t panel_vectors(int inputs) { return inputs + 16 * round_up(inputs, span) / span; }

// `quads` has four vectors for each four inputs.
inline void lay_out(const Ints* quads, int inputs, Ints* out) {
    for (int half = 0; half < 4; half += 2)
        for (int start = 0; start < inputs; start += span)
            for (int first = start, end = std::min(inputs, start + span); first < start + block; first += 4) {
                Ints *starts = out, a = all_ints(0), b = a;
                out += 2;
                for (int i = first; i < end; i += block, out += 2) {
                    out[0] = quads[i + half], out[1] = quads[i + half + 1];
                    a = _mm256_sub_epi16(a, _mm256_maddubs_epi16(_mm256_set1_epi8(-128), out[0]));
                    b = _mm256_sub_epi16(b, _mm256_maddubs_epi16(_mm256_set1_epi8(-128), out[1]));
                }
                starts[0] = a, starts[1] = b;
            }
}

// The sums are named one by one, since compilers keep an array of them in memory.
struct Sums {
    Ints a, b;
};

inline void step(Sums& sums, const std::uint8_t* bytes, const Sums& weights) {
    std::int32_t four;
    std::memcpy(&four, bytes, 4);
    const Ints x = all_ints(four);
#if defined(__GNUC__) && !defined(__clang__)
    // Given the intrinsics, GCC multiplies ahead, and runs out of registers.
    Ints pairs;
    __asm__("vpmaddubsw %4, %3, %2\n\tvpaddw %2, %0, %0\n\tvpmaddubsw %5, %3, %2\n\tvpaddw %2, %1, %1"
            : "+x"(sums.a), "+x"(sums.b), "=&x"(pairs)
            : "x"(x), "x"(weights.a), "x"(weights.b));
#else
    sums.a = _mm256_add_epi16(sums.a, _mm256_maddubs_epi16(x, weights.a));
    sums.b = _mm256_add_epi16(sums.b, _mm256_maddubs_epi16(x, weights.b));
#endif
}

inline void widen(const Sums& sums, Ints* totals) {
    const Ints ones = _mm256_set1_epi16(1);
    totals[0] = _mm256_add_epi32(totals[0], _mm256_madd_epi16(sums.a, ones));
    totals[1] = _mm256_add_epi32(totals[1], _mm256_madd_epi16(sums.b, ones));
}

// The outputs of one panel for 1, 2 or 6 rows.
template <int count>
void tile(const Ints* panel, int inputs, const Row* rows, const float* scales, const float* bias, float* out,
          std::size_t stride) {
    const std::uint8_t* bytes[count];
    for (int r = 0; r < count; ++r) {
        bytes[r] = rows[r].bytes;
        // Else the stores at the end would wait for memory.
        for (int at : {0, 2 * lanes, 4 * lanes - 1}) _mm_prefetch(reinterpret_cast<const char*>(out + r * stride + at), _MM_HINT_T0);
    }
    for (int half = 0; half < 4 * lanes; half += 2 * lanes) {
        Ints totals[2 * count];
        for (int r = 0; r < 2 * count; ++r) totals[r] = all_ints(0);
        for (std::ptrdiff_t start = 0; start < inputs; start += span) {
            const std::ptrdiff_t end = std::min<std::ptrdiff_t>(inputs, start + span);
            for (std::ptrdiff_t first = start; first < start + block; first += 4, panel += 2) {
                Sums s0 = {panel[0], panel[1]}, s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
                std::ptrdiff_t i = first;
                do {
                    panel += 2;
                    const Sums weights = {panel[0], panel[1]};
                    step(s0, bytes[0] + i, weights);
                    if constexpr (count > 1) step(s1, bytes[1] + i, weights);
                    if constexpr (count > 2) {
                        step(s2, bytes[2] + i, weights), step(s3, bytes[3] + i, weights);
                        step(s4, bytes[4] + i, weights), step(s5, bytes[5] + i, weights);
                    }
                } while ((i += block) < end);
#ifdef __GNUC__
                // Keeps the totals in memory, which leaves the registers to the sums of 16 bits.
                __asm__("" : "+m"(totals));
#endif
                widen(s0, totals);
                if constexpr (count > 1) widen(s1, totals + 2);
                if constexpr (count > 2)
                    widen(s2, totals + 4), widen(s3, totals + 6), widen(s4, totals + 8), widen(s5, totals + 10);
            }
        }
        for (int r = 0; r < count; ++r)
            for (int part = 0, at = half; part < 2; ++part, at += lanes)
                store(out + r * stride + at,
                      mul_add(mul(to_floats(totals[2 * r + part]), all(rows[r].scale)), load(scales + at), load(bias + at)));
    }
}
