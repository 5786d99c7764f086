// Functions of vectors.

// The lanes of the widest vectors. Rows are padded to a multiple of it.
constexpr int block = 16;

inline int round_up(int n, int step) { return (n + step - 1) / step * step; }

// A sum in the same order for any `lanes`: `block` running sums, which are then folded in halves.
struct Sum {
    Floats parts[block / lanes];

    Sum() {
        for (Floats& part : parts) part = all(0);
    }

    float finish() {
        for (int half = block / lanes / 2; half; half /= 2)
            for (int p = 0; p < half; ++p) parts[p] = add(parts[p], parts[p + half]);
        return total(parts[0]);
    }
};

// Within 1e-4 of e to the x, relatively, for x from -80 to 80.
inline Floats exponential(Floats x) {
    x = mul(smaller(larger(x, all(-80)), all(80)), all(1.44269504f));
    const Ints whole = rounded(x);
    const Floats rest = mul_add(to_floats(whole), all(-1), x);
    Floats series = mul_add(rest, all(0.00961813f), all(0.05583755f));
    series = mul_add(series, rest, all(0.24022651f));
    series = mul_add(series, rest, all(0.69312636f));
    return mul(mul_add(series, rest, all(1)), power_of_two(whole));
}

// The natural logarithm of a positive, normal number, by the series of the inverse hyperbolic tangent.
inline float logarithm(float x) {
    // x is a power of two times a `rest` from the root of a half, whose bits these are, to that of 2.
    constexpr std::uint32_t lowest = 0x3f3504f3;
    std::uint32_t bits;
    std::memcpy(&bits, &x, sizeof x);
    bits += 0x3f800000 - lowest;
    const int exponent = static_cast<int>(bits >> 23) - 127;
    bits = (bits & 0x7fffff) + lowest;
    float rest;
    std::memcpy(&rest, &bits, sizeof rest);
    const float z = (rest - 1) / (rest + 1), square = z * z;
    return exponent * 0.69314718f + z * (2 + square * (2.0f / 3 + square * (2.0f / 5 + square * (2.0f / 7))));
}

struct Fraction {
    Floats above, below;
};

// Half of tanh(slope * x), within 4e-5. The coefficients make the largest error least, given that
// tanh counts as 1 from 5.2 on, so that an open gate forgets nothing.
inline Fraction half_tangent(Floats x, float slope) {
    const float second = slope * slope, fourth = second * second, half = slope / 2;
    x = smaller(larger(x, all(-5.2f / slope)), all(5.2f / slope));
    const Floats square = mul(x, x);
    const Floats above = mul_add(square, all(6.3818856e-4f * fourth * half), all(0.10113169f * second * half));
    const Floats below = mul_add(square, all(0.012466585f * fourth), all(0.43380263f * second));
    return {mul(x, mul_add(above, square, all(0.9997629f * half))), mul_add(below, square, all(1))};
}

inline Floats sigmoid(Floats x) {
    const Fraction half = half_tangent(x, 0.5f);
    return add(divide(half.above, half.below), all(0.5f));
}

inline Floats tangent(Floats x) {
    const Fraction half = half_tangent(x, 1);
    return divide(add(half.above, half.above), half.below);
}

// sigmoid(gate) * tanh(x), with one division.
inline Floats gated_tangent(Floats gate, Floats x) {
    const Fraction a = half_tangent(gate, 0.5f), b = half_tangent(x, 1);
    return divide(mul(mul_add(a.above, all(2), a.below), b.above), mul(a.below, b.below));
}

// The largest of `size` logits, a multiple of `block`.
inline float best_of(const float* logits, int size) {
    Floats tops = load(logits);
    for (int i = lanes; i < size; i += lanes) tops = larger(tops, load(logits + i));
    return largest(tops);
}

// The most rows that `LogSums` takes.
constexpr int summed_rows = 24;

// For each of `count` rows of logits, the largest, and the log of their sum of exponentials. Each
// stage is done for all rows before the next, so that their chains of operations overlap.
struct LogSums {
    float tops[summed_rows], values[summed_rows];

    // `size` gives that of a row, a multiple of `block`.
    template <class Size>
    LogSums(const float* logits, std::size_t stride, int count, Size size) {
        for (int r = 0; r < count; ++r) tops[r] = best_of(logits + r * stride, size(r));
        for (int r = 0; r < count; ++r, logits += stride) {
            const Floats shift = all(-tops[r]);
            Sum sum;
            for (int i = 0, end = size(r); i < end;)
                for (Floats& part : sum.parts) part = add(part, exponential(add(load(logits + i), shift))), i += lanes;
            values[r] = sum.finish();
        }
        for (int r = 0; r < count; ++r) values[r] = tops[r] + std::max(0.0f, logarithm(values[r]));
    }
};

// `size` is a multiple of `block`.
inline float dot_product(const float* a, const float* b, int size) {
    Sum sum;
    for (int i = 0; i < size;)
        for (Floats& part : sum.parts) part = mul_add(load(a + i), load(b + i), part), i += lanes;
    return sum.finish();
}

// `count` vectors of one of the sums, from `column` on.
template <int count>
void sum_columns(const RowSums& sums, std::size_t number, std::size_t column) {
    Floats parts[count];
    for (Floats& part : parts) part = all(0);
    for (std::int64_t r = sums.bounds[number]; r < sums.bounds[number + 1]; ++r) {
        const float* row = sums.table + sums.rows[r] * sums.width + column;
        const Floats scale = all(sums.scales ? sums.scales[r] : 1);
        for (int p = 0; p < count; ++p) parts[p] = mul_add(scale, load(row + p * lanes), parts[p]);
    }
    for (int p = 0; p < count; ++p) store(sums.out + number * sums.width + column + p * lanes, parts[p]);
}

inline void sum_rows(const RowSums& sums) {
    for (std::size_t number = 0; number < sums.count; ++number) {
        std::size_t column = 0;
        for (; column + 8 * lanes <= sums.width; column += 8 * lanes) sum_columns<8>(sums, number, column);
        for (; column + lanes <= sums.width; column += lanes) sum_columns<1>(sums, number, column);
        for (; column < sums.width; ++column) {
            Floats sum = all(0);
            for (std::int64_t r = sums.bounds[number]; r < sums.bounds[number + 1]; ++r)
                sum = mul_add(all(sums.scales ? sums.scales[r] : 1), all(sums.table[sums.rows[r] * sums.width + column]), sum);
            sums.out[number * sums.width + column] = largest(sum);
        }
    }
}

class LayerNorm {
  public:
    // The matrix has one column, which holds the scales.
    explicit LayerNorm(const Matrix& matrix, float epsilon = 1e-5f)
        : scale_(matrix.weights, matrix.weights + matrix.outputs),
          bias_(matrix.bias, matrix.bias + matrix.outputs), epsilon_(epsilon) {}

    void apply(const float* vector, float* out) const {
        const int size = static_cast<int>(scale_.size()), whole = size / block * block;
        Sum sum;
        for (int i = 0; i < whole;)
            for (Floats& part : sum.parts) part = add(part, load(vector + i)), i += lanes;
        float mean = sum.finish();
        for (int i = whole; i < size; ++i) mean += vector[i];
        mean /= size;
        for (int i = 0; i < size; ++i) out[i] = vector[i] - mean;
        float variance = dot_product(out, out, whole);
        for (int i = whole; i < size; ++i) variance += out[i] * out[i];
        const float factor = 1 / std::sqrt(variance / size + epsilon_);
        for (int i = 0; i < size; ++i) out[i] = out[i] * factor * scale_[i] + bias_[i];
    }

  private:
    std::vector<float> scale_, bias_;
    float epsilon_;
};
