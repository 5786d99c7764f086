// Functions of vectors. Included once for each instruction set, after its products.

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

inline Floats sigmoid(Floats x) { return reciprocal(add(all(1), exponential(mul(x, all(-1))))); }
inline Floats tangent(Floats x) { return mul_add(sigmoid(add(x, x)), all(2), all(-1)); }

// The largest of `size` logits, a multiple of `lanes`, and the log of their sum of exponentials.
inline std::pair<float, float> best_and_log_sum(const float* logits, int size) {
    Floats tops = load(logits), sums = all(0);
    for (int i = lanes; i < size; i += lanes) tops = larger(tops, load(logits + i));
    const float top = largest(tops);
    for (int i = 0; i < size; i += lanes)
        sums = add(sums, exponential(add(load(logits + i), all(-top))));
    return {top, top + std::max(0.0f, std::log(total(sums)))};
}

// `size` is a multiple of `lanes`.
inline float dot_product(const float* a, const float* b, int size) {
    Floats sums = all(0);
    for (int i = 0; i < size; i += lanes) sums = mul_add(load(a + i), load(b + i), sums);
    return total(sums);
}

class LayerNorm {
  public:
    // The matrix has one column, which holds the scales.
    explicit LayerNorm(const Matrix& matrix)
        : scale_(matrix.weights, matrix.weights + matrix.outputs),
          bias_(matrix.bias, matrix.bias + matrix.outputs) {}

    void apply(const float* vector, float* out) const {
        const int size = static_cast<int>(scale_.size()), whole = size / lanes * lanes;
        Floats sums = all(0);
        for (int i = 0; i < whole; i += lanes) sums = add(sums, load(vector + i));
        float mean = total(sums);
        for (int i = whole; i < size; ++i) mean += vector[i];
        mean /= size;
        for (int i = 0; i < size; ++i) out[i] = vector[i] - mean;
        float variance = dot_product(out, out, whole);
        for (int i = whole; i < size; ++i) variance += out[i] * out[i];
        const float factor = 1 / std::sqrt(variance / size + 1e-5f);
        for (int i = 0; i < size; ++i) out[i] = out[i] * factor * scale_[i] + bias_[i];
    }

  private:
    std::vector<float> scale_, bias_;
};
