// An LSTM in training. The gates are in torch's order: input, forget, candidate, output.

// Multiplies one row for each sentence with a matrix, step after step.
class Stepper {
  public:
    Stepper(const View& weights, int sentences)
        : weights_(weights, nullptr, false), rows_(sentences),
          bytes_(static_cast<std::size_t>(sentences) * weights.columns),
          sums_(static_cast<std::size_t>(sentences) * weights_.padded) {}

    void multiply(const float* inputs, Noise* noise) {
        const std::size_t size = weights_.inputs;
        for (std::size_t s = 0; s < rows_.size(); ++s)
            rows_[s] = quantize(inputs + s * size, weights_.inputs, &bytes_[s * size], noise);
        weights_.multiply(rows_.data(), static_cast<int>(rows_.size()), sums_.data());
    }

    // Zeros before the first step.
    const float* sums(std::size_t sentence) const { return &sums_[sentence * weights_.padded]; }

  private:
    Packed weights_;
    std::vector<Row> rows_;
    std::vector<std::uint8_t> bytes_;
    std::vector<float> sums_;
};

inline void recur(const Recurrence& lstm) {
    const int width = lstm.width;
    const std::size_t step = static_cast<std::size_t>(lstm.sentences) * width;
    Stepper stepper({lstm.weights, 4 * width, width, width, 1}, lstm.sentences);
    for (std::size_t now = 0; now < lstm.steps * step; now += step) {
        if (now) stepper.multiply(lstm.states + now - step, nullptr);
        for (std::size_t s = 0, at = now; at < now + step; ++s, at += width) {
            float* gates = lstm.gates + 4 * at;
            const float* sums = stepper.sums(s);
            for (int g = 0; g < 4; ++g)
                for (int i = g * width; i < (g + 1) * width; i += lanes) {
                    const Floats sum = add(load(gates + i), load(sums + i));
                    store(gates + i, g == 2 ? tangent(sum) : sigmoid(sum));
                }
            for (int i = 0; i < width; i += lanes) {
                const Floats before = now ? load(lstm.cells + at - step + i) : all(0);
                const Floats cell = mul_add(load(gates + width + i), before, mul(load(gates + i), load(gates + 2 * width + i)));
                store(lstm.cells + at + i, cell);
                store(lstm.states + at + i, mul(load(gates + 3 * width + i), tangent(cell)));
            }
        }
    }
}

// The slopes of the two functions, from their values.
inline Floats sigmoid_slope(Floats y) { return mul(y, mul_add(y, all(-1), all(1))); }
inline Floats tangent_slope(Floats y) { return mul_add(mul(y, y), all(-1), all(1)); }

inline void recur_back(const Recurrence& lstm, const float* d_states, float* d_gates, unsigned seed) {
    const int width = lstm.width;
    const std::size_t step = static_cast<std::size_t>(lstm.sentences) * width;
    Stepper stepper({lstm.weights, width, 4 * width, 1, width}, lstm.sentences);
    std::vector<float> d_cells(step);
    Noise noise(seed);
    for (int t = lstm.steps - 1; t >= 0; --t) {
        const std::size_t now = t * step;
        for (std::size_t s = 0, at = now; at < now + step; ++s, at += width)
            for (int i = 0; i < width; i += lanes) {
                const float* gates = lstm.gates + 4 * at + i;
                const Floats input = load(gates), forget = load(gates + width);
                const Floats candidate = load(gates + 2 * width), output = load(gates + 3 * width);
                const Floats shown = tangent(load(lstm.cells + at + i));
                const Floats before = t ? load(lstm.cells + at - step + i) : all(0);
                const Floats d_state = add(load(d_states + at + i), load(stepper.sums(s) + i));
                const Floats d_cell = mul_add(mul(d_state, output), tangent_slope(shown), load(&d_cells[s * width + i]));
                float* out = d_gates + 4 * at + i;
                store(out, mul(mul(d_cell, candidate), sigmoid_slope(input)));
                store(out + width, mul(mul(d_cell, before), sigmoid_slope(forget)));
                store(out + 2 * width, mul(mul(d_cell, input), tangent_slope(candidate)));
                store(out + 3 * width, mul(mul(d_state, shown), sigmoid_slope(output)));
                store(&d_cells[s * width + i], mul(d_cell, forget));
            }
        if (t) stepper.multiply(d_gates + 4 * now, &noise);
    }
}
