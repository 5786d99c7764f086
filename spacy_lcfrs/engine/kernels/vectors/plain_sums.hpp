// The innermost loop of a product in plain C++, in the form that compilers turn into vectors.

// A panel has a row of 16-bit weights for each output: most processors multiply nothing shorter.
inline std::size_t panel_vectors(int inputs, bool) { return 2 * static_cast<std::size_t>(inputs); }

// `quads` has four vectors for each four inputs.
inline void lay_out(const Ints* quads, int inputs, bool, Ints* out) {
    const auto* bytes = reinterpret_cast<const std::int8_t*>(quads);
    auto* weights = reinterpret_cast<std::int16_t*>(out);
    for (int output = 0; output < 4 * lanes; ++output)
        for (int i = 0; i < inputs; ++i) *weights++ = bytes[i / 4 * 4 * sizeof(Ints) + 4 * output + i % 4];
}

LCFRS_APART inline void multiply_row(const Ints* panel, int inputs, const Row& row, const float* scales,
                                     const float* bias, float* out) {
    constexpr int most = 1024;
    std::int16_t values[most];
    Ints sums[4] = {};
    for (int start = 0; start < inputs; start += most) {
        const int size = std::min(most, inputs - start) / block * block;
        const auto* bytes = reinterpret_cast<const std::int8_t*>(row.bytes) + start;
        std::copy_n(bytes, size, values);
        const std::ptrdiff_t step = inputs;
        for (int part = 0; part < 4; ++part) {
            const std::int16_t* weights = reinterpret_cast<const std::int16_t*>(panel) + part * lanes * step + start;
            std::int32_t a = 0, b = 0, c = 0, d = 0;
            for (int i = 0; i < size; ++i) {
                a += values[i] * weights[i], b += values[i] * weights[step + i];
                c += values[i] * weights[2 * step + i], d += values[i] * weights[3 * step + i];
            }
            sums[part].at[0] += a, sums[part].at[1] += b, sums[part].at[2] += c, sums[part].at[3] += d;
        }
    }
    for (int part = 0, at = 0; part < 4; ++part, at += lanes)
        store(out + at, mul_add(mul(to_floats(sums[part]), all(row.scale)), load(scales + at), load(bias + at)));
}

// The outputs of one panel for 1, 2 or 6 rows.
template <int count>
void tile(const Ints* panel, int inputs, const Row* rows, const float* scales, const float* bias, float* out,
          std::size_t stride) {
    for (int r = 0; r < count; ++r) multiply_row(panel, inputs, rows[r], scales, bias, out + r * stride);
}

// These sums have room for a row of any length.
template <int count>
constexpr auto short_tile = tile<count>;
