// The innermost loop of a product in AVX2, which adds in 16 bits for as long as rounding.hpp allows.
//
// A run takes the same four inputs from each block of a span. Its sums start at minus what the
// `zero_byte` of each input will add. On the way they may wrap round, but they end exact.

// Each half of a panel is a row of runs: two vectors to start from, and two for each step.
// A short row has one run, of all its inputs.
inline std::size_t panel_vectors(int inputs, bool is_short) {
    return inputs + (is_short ? 4 : 16 * round_up(inputs, span) / span);
}

inline Ints* lay_out_run(const Ints* quads, int first, int end, int step, Ints* out) {
    Ints *starts = out, a = all_ints(0), b = a;
    out += 2;
    for (int i = first; i < end; i += step, out += 2) {
        out[0] = quads[i], out[1] = quads[i + 1];
        a = _mm256_sub_epi16(a, _mm256_maddubs_epi16(_mm256_set1_epi8(-128), out[0]));
        b = _mm256_sub_epi16(b, _mm256_maddubs_epi16(_mm256_set1_epi8(-128), out[1]));
    }
    starts[0] = a, starts[1] = b;
    return out;
}

// `quads` has four vectors for each four inputs.
inline void lay_out(const Ints* quads, int inputs, bool is_short, Ints* out) {
    for (int half = 0; half < 4; half += 2) {
        if (is_short) out = lay_out_run(quads + half, 0, inputs, 4, out);
        for (int start = 0; !is_short && start < inputs; start += span)
            for (int first = start; first < start + block; first += 4)
                out = lay_out_run(quads + half, first, std::min(inputs, start + span), block, out);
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
    Sums next = {_mm256_add_epi16(sums.a, _mm256_maddubs_epi16(x, weights.a)),
                 _mm256_add_epi16(sums.b, _mm256_maddubs_epi16(x, weights.b))};
#if defined(__GNUC__) && !defined(__clang__)
    // Else GCC multiplies ahead, and runs out of registers.
    __asm__ volatile("" : "+x"(next.a), "+x"(next.b));
#endif
    sums = next;
}

template <int count>
LCFRS_INSIDE void step_rows(Sums& s0, Sums& s1, Sums& s2, Sums& s3, Sums& s4, Sums& s5,
                            const std::uint8_t* const* bytes, std::ptrdiff_t i, const Sums& weights) {
    step(s0, bytes[0] + i, weights);
    if constexpr (count > 1) step(s1, bytes[1] + i, weights);
    if constexpr (count > 2) {
        step(s2, bytes[2] + i, weights), step(s3, bytes[3] + i, weights);
        step(s4, bytes[4] + i, weights), step(s5, bytes[5] + i, weights);
    }
}

inline void finish(Ints total, float scale, const float* scales, const float* bias, float* out) {
    store(out, mul_add(mul(to_floats(total), all(scale)), load(scales), load(bias)));
}

inline void widen(const Sums& sums, Ints* totals) {
    const Ints ones = _mm256_set1_epi16(1);
    totals[0] = _mm256_add_epi32(totals[0], _mm256_madd_epi16(sums.a, ones));
    totals[1] = _mm256_add_epi32(totals[1], _mm256_madd_epi16(sums.b, ones));
}

// Adds the runs of the span from `start` to the totals. It has `blocks` blocks, and at most `steps`.
template <int count, int steps>
LCFRS_INSIDE void add_span(int blocks, const Ints*& panel, const std::uint8_t* const* bytes, std::ptrdiff_t start,
                           Ints (&totals)[2 * count]) {
    if constexpr (steps > 1)
        if (blocks < steps) return add_span<count, steps - 1>(blocks, panel, bytes, start, totals);
    LCFRS_UNROLL(1)
    for (std::ptrdiff_t first = start; first < start + block; first += 4, panel += 2 * steps + 2) {
        Sums s0 = {panel[0], panel[1]}, s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
        LCFRS_UNROLL(8)
        for (int n = 0; n < steps; ++n)
            step_rows<count>(s0, s1, s2, s3, s4, s5, bytes, first + n * block, {panel[2 * n + 2], panel[2 * n + 3]});
#ifdef __GNUC__
        // Keeps the totals in memory, which leaves the registers to the sums of 16 bits.
        if constexpr (count > 2) __asm__("" : "+m"(totals));
#endif
        widen(s0, totals);
        if constexpr (count > 1) widen(s1, totals + 2);
        if constexpr (count > 2)
            widen(s2, totals + 4), widen(s3, totals + 6), widen(s4, totals + 8), widen(s5, totals + 10);
    }
}

// The outputs of one panel for 1, 2 or 6 rows.
template <int count>
LCFRS_APART void tile(const Ints* panel, int inputs, const Row* rows, const float* scales, const float* bias,
                      float* out, std::size_t stride) {
    const std::uint8_t* bytes[count];
    for (int r = 0; r < count; ++r) {
        bytes[r] = rows[r].bytes;
        // Else the stores at the end would wait for memory.
        if constexpr (count > 2)
            for (int at : {0, 2 * lanes, 4 * lanes - 1}) _mm_prefetch(reinterpret_cast<const char*>(out + r * stride + at), _MM_HINT_T0);
    }
    for (int half = 0; half < 4 * lanes; half += 2 * lanes) {
        Ints totals[2 * count];
        LCFRS_UNROLL(12)
        for (int r = 0; r < 2 * count; ++r) totals[r] = all_ints(0);
        for (int start = 0; start < inputs; start += span)
            add_span<count, span / block>((inputs - start) / block, panel, bytes, start, totals);
        LCFRS_UNROLL(6)
        for (int r = 0; r < count; ++r)
            for (int part = 0, at = half; part < 2; ++part, at += lanes)
                finish(totals[2 * r + part], rows[r].scale, scales + at, bias + at, out + r * stride + at);
    }
}

inline void finish(const Sums& sums, float scale, const float* scales, const float* bias, float* out) {
    const Ints ones = _mm256_set1_epi16(1);
    finish(_mm256_madd_epi16(sums.a, ones), scale, scales, bias, out);
    finish(_mm256_madd_epi16(sums.b, ones), scale, scales + lanes, bias + lanes, out + lanes);
}

template <int count>
LCFRS_APART void short_tile(const Ints* panel, int inputs, const Row* rows, const float* scales, const float* bias,
                            float* out, std::size_t stride) {
    const std::uint8_t* bytes[count];
    for (int r = 0; r < count; ++r) bytes[r] = rows[r].bytes;
    for (int half = 0; half < 2; ++half, panel += 2, scales += 2 * lanes, bias += 2 * lanes, out += 2 * lanes) {
        Sums s0 = {panel[0], panel[1]}, s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
        std::ptrdiff_t i = 0;
        do {
            LCFRS_UNROLL(4)
            for (int n = 0; n < block / 4; ++n, i += 4)
                panel += 2, step_rows<count>(s0, s1, s2, s3, s4, s5, bytes, i, {panel[0], panel[1]});
        } while (i < inputs);
        finish(s0, rows[0].scale, scales, bias, out);
        if constexpr (count > 1) finish(s1, rows[1].scale, scales, bias, out + stride);
        if constexpr (count > 2) {
            finish(s2, rows[2].scale, scales, bias, out + 2 * stride);
            finish(s3, rows[3].scale, scales, bias, out + 3 * stride);
            finish(s4, rows[4].scale, scales, bias, out + 4 * stride);
            finish(s5, rows[5].scale, scales, bias, out + 5 * stride);
        }
    }
}
