// Quantization and matrix products. Included once for each instruction set, after its vectors.

// The outputs that one pass over the inputs computes: in an LSTM, the four gates of `lanes` cells.
constexpr int panel = 4 * lanes;

inline int round_up(int n, int step) { return (n + step - 1) / step * step; }

inline float largest(Floats x) {
    float values[lanes];
    store(values, x);
    return *std::max_element(values, values + lanes);
}

// One word's inputs to a product: `scale * (byte - 128)`.
struct Row {
    const std::uint8_t* bytes;
    float scale;
};

// `size` is a multiple of `lanes`.
inline Row quantize(const float* values, int size, std::uint8_t* bytes) {
    Floats top = all(1e-20f);
    for (int i = 0; i < size; i += lanes)
        top = larger(top, larger(load(values + i), mul(load(values + i), all(-1))));
    const float scale = largest(top) / 127;
    for (int i = 0; i < size; i += lanes)
        store_bytes(bytes + i, rounded(mul_add(load(values + i), all(1 / scale), all(128))));
    return {bytes, scale};
}

// A matrix, laid out in the order in which the product reads it.
class Packed {
  public:
    Packed(const Matrix& matrix, bool gates)
        : outputs(matrix.outputs), padded(round_up(outputs, panel)), inputs(matrix.inputs),
          quads_((inputs + 3) / 4), lines_(static_cast<std::size_t>(padded) * quads_ / 16),
          starts_(padded), scales_(padded), bias_(padded, -1e30f) {
        auto* bytes = reinterpret_cast<std::int8_t*>(lines_.data());
        for (int to = 0; to < outputs; ++to) {
            const int block = to / panel, column = to % panel;
            const int from =
                gates ? column / lanes * (outputs / 4) + block * lanes + column % lanes : to;
            const float* row = matrix.weights + static_cast<std::size_t>(from) * inputs;
            float top = 1e-20f;
            for (int i = 0; i < inputs; ++i) top = std::max(top, std::fabs(row[i]));
            scales_[to] = top / max_weight;
            bias_[to] = matrix.bias[from];
            for (int i = 0; i < inputs; ++i) {
                const int weight = _mm_cvtss_si32(_mm_set_ss(row[i] / scales_[to]));
                const std::size_t quad = static_cast<std::size_t>(block) * quads_ + i / 4;
                bytes[(quad * panel + column) * 4 + i % 4] = static_cast<std::int8_t>(weight);
                starts_[to] -= 128 * weight;
            }
        }
    }

    // Writes the panel of outputs from `column` for each row, `stride` floats apart.
    void multiply(const Row* rows, int count, int column, float* out, std::size_t stride) const {
        for (; count >= tile_rows; count -= tile_rows, rows += tile_rows, out += tile_rows * stride)
            tile<tile_rows>(rows, column, out, stride);
        for (; count >= 2; count -= 2, rows += 2, out += 2 * stride)
            tile<2>(rows, column, out, stride);
        if (count) tile<1>(rows, column, out, stride);
    }

    // Writes all `padded` outputs of each row. Those past `outputs` are very low.
    void multiply(const Row* rows, int count, float* out) const {
        for (int column = 0; column < padded; column += panel)
            multiply(rows, count, column, out + column, padded);
    }

    int outputs, padded, inputs;

  private:
    // The sums are named one by one, since compilers keep an array of them in memory.
    struct Sums {
        Ints a, b, c, d;
    };

    static Sums step(Sums sums, const Row& row, int quad, const Sums& weights) {
        std::int32_t four;
        std::memcpy(&four, row.bytes + 4 * quad, 4);
        const Ints x = all_ints(four);
        return {dot(sums.a, x, weights.a), dot(sums.b, x, weights.b), dot(sums.c, x, weights.c),
                dot(sums.d, x, weights.d)};
    }

    static Sums load_four(const void* data) {
        const auto* p = static_cast<const Ints*>(data);
        return {load_ints(p), load_ints(p + 1), load_ints(p + 2), load_ints(p + 3)};
    }

    static void finish(Sums sums, float scale, const float* scales, const float* bias, float* out) {
        const Ints parts[] = {sums.a, sums.b, sums.c, sums.d};
        for (int part = 0, at = 0; part < 4; ++part, at += lanes)
            store(out + at, mul_add(mul(to_floats(parts[part]), all(scale)), load(scales + at), load(bias + at)));
    }

    template <int count>
    void tile(const Row* rows, int column, float* out, std::size_t stride) const {
        const auto* bytes = reinterpret_cast<const std::int8_t*>(lines_.data()) +
                            static_cast<std::size_t>(column) * quads_ * 4;
        Sums s0 = load_four(&starts_[column]), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
        for (int quad = 0; quad < quads_; ++quad, bytes += 4 * panel) {
            const Sums weights = load_four(bytes);
            s0 = step(s0, rows[0], quad, weights);
            if constexpr (count > 1) s1 = step(s1, rows[1], quad, weights);
            if constexpr (count > 2) {
                s2 = step(s2, rows[2], quad, weights);
                s3 = step(s3, rows[3], quad, weights);
                s4 = step(s4, rows[4], quad, weights);
                s5 = step(s5, rows[5], quad, weights);
            }
        }
        const float *scales = &scales_[column], *bias = &bias_[column];
        finish(s0, rows[0].scale, scales, bias, out);
        if constexpr (count > 1) finish(s1, rows[1].scale, scales, bias, out + stride);
        if constexpr (count > 2) {
            finish(s2, rows[2].scale, scales, bias, out + 2 * stride);
            finish(s3, rows[3].scale, scales, bias, out + 3 * stride);
            finish(s4, rows[4].scale, scales, bias, out + 4 * stride);
            finish(s5, rows[5].scale, scales, bias, out + 5 * stride);
        }
    }

    struct alignas(64) Line {
        std::int8_t bytes[64];
    };
    int quads_;
    std::vector<Line> lines_;
    std::vector<std::int32_t> starts_;  // take the 128 of each input out of the sums
    std::vector<float> scales_, bias_;
};
