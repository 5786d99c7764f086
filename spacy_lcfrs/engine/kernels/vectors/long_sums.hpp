// The innermost loop of a product, for instructions that add four products to a sum of 32 bits.

// A panel starts with what takes the `zero_byte` of each input out of the sums.
inline std::size_t panel_vectors(int inputs, bool) { return 4 + inputs; }

// `quads` has four vectors for each four inputs.
inline void lay_out(const Ints* quads, int inputs, bool, Ints* out) {
    const Ints zeros = all_ints(static_cast<std::int32_t>(zero_byte * 0x01010101u));
    for (int part = 0; part < 4; ++part) {
        Ints sums = all_ints(0);
        for (int i = part; i < inputs; i += 4) sums = dot(sums, zeros, load_ints(quads + i));
        store_ints(out + part, negated(sums));
    }
    std::memcpy(out + 4, quads, inputs * sizeof(Ints));
}

// The sums are named one by one, since compilers keep an array of them in memory.
struct Sums {
    Ints a, b, c, d;
};

inline Sums load_four(const Ints* p) { return {load_ints(p), load_ints(p + 1), load_ints(p + 2), load_ints(p + 3)}; }

inline Sums step(Sums sums, const Row& row, int input, const Sums& weights) {
    std::int32_t four;
    std::memcpy(&four, row.bytes + input, 4);
    const Ints x = all_ints(four);
    return {dot(sums.a, x, weights.a), dot(sums.b, x, weights.b), dot(sums.c, x, weights.c), dot(sums.d, x, weights.d)};
}

inline void finish(Sums sums, float scale, const float* scales, const float* bias, float* out) {
    const Ints parts[] = {sums.a, sums.b, sums.c, sums.d};
    for (int part = 0, at = 0; part < 4; ++part, at += lanes)
        store(out + at, mul_add(mul(to_floats(parts[part]), all(scale)), load(scales + at), load(bias + at)));
}

// The outputs of one panel for 1, 2 or 6 rows.
template <int count>
void tile(const Ints* panel, int inputs, const Row* rows, const float* scales, const float* bias, float* out,
          std::size_t stride) {
    Sums s0 = load_four(panel), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
    for (int i = 0; i < inputs; i += 4) {
        const Sums weights = load_four(panel += 4);
        s0 = step(s0, rows[0], i, weights);
        if constexpr (count > 1) s1 = step(s1, rows[1], i, weights);
        if constexpr (count > 2) {
            s2 = step(s2, rows[2], i, weights);
            s3 = step(s3, rows[3], i, weights);
            s4 = step(s4, rows[4], i, weights);
            s5 = step(s5, rows[5], i, weights);
        }
    }
    finish(s0, rows[0].scale, scales, bias, out);
    if constexpr (count > 1) finish(s1, rows[1].scale, scales, bias, out + stride);
    if constexpr (count > 2) {
        finish(s2, rows[2].scale, scales, bias, out + 2 * stride);
        finish(s3, rows[3].scale, scales, bias, out + 3 * stride);
        finish(s4, rows[4].scale, scales, bias, out + 4 * stride);
        finish(s5, rows[5].scale, scales, bias, out + 5 * stride);
    }
}

// These sums have room for a row of any length.
template <int count>
constexpr auto short_tile = tile<count>;
