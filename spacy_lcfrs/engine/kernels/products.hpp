// Matrix products.

// The outputs that one pass over the inputs computes: in an LSTM, the four gates of `lanes` cells.
constexpr int panel = 4 * lanes;

struct alignas(64) Line {
    std::int8_t bytes[64];
};

// Copies `rows` by `columns` floats to rows that lie `stride` apart.
inline void gather(const float* from, std::ptrdiff_t row_step, std::ptrdiff_t column_step, int rows, int columns,
                   float* out, std::size_t stride) {
    if (column_step == 1) {
        for (int r = 0; r < rows; ++r) std::copy_n(from + r * row_step, columns, out + r * stride);
        return;
    }
    const int whole_rows = row_step == 1 ? rows / 4 * 4 : 0, whole_columns = columns / 4 * 4;
    for (int c = 0; c < whole_columns; c += 4)
        for (int r = 0; r < whole_rows; r += 4) transpose_four(from + r + c * column_step, column_step, out + r * stride + c, stride);
    for (int r = 0; r < rows; ++r)
        for (int c = r < whole_rows ? whole_columns : 0; c < columns; ++c)
            out[r * stride + c] = from[r * row_step + c * column_step];
}

// A matrix, laid out in the order in which the product reads it.
class Packed {
  public:
    Packed(const Matrix& matrix, bool gates)
        : Packed({matrix.weights, matrix.outputs, matrix.inputs, matrix.inputs, 1}, matrix.bias, gates) {}

    Packed(const View& weights, const float* bias, bool gates)
        : outputs(weights.rows), padded(round_up(outputs, panel)), inputs(weights.columns),
          size_(round_up(inputs, block)), vectors_(panel_vectors(size_)),
          lines_(new Line[padded / panel * vectors_ * sizeof(Ints) / sizeof(Line)]), scales_(padded),
          bias_(padded, -1e30f) {
        std::vector<float> columns(static_cast<std::size_t>(size_) * panel);
        std::vector<Line> scratch(size_ * sizeof(Ints) / sizeof(Line));
        Ints* quads = reinterpret_cast<Ints*>(scratch.data());
        for (int column = 0; column < padded; column += panel) {
            if (column + panel > outputs) std::fill(columns.begin(), columns.end(), 0.0f);
            for (int at = 0, step = gates ? lanes : panel; at < panel; at += step) {
                const int from = gates ? at / lanes * (outputs / 4) + column / 4 : column;
                const int count = std::min(step, outputs - from);
                gather(weights.data + from * weights.row_step, weights.column_step, weights.row_step, inputs, count,
                       &columns[at], panel);
                for (int i = 0; i < count; ++i) bias_[column + at + i] = bias ? bias[from + i] : 0;
            }
            for (int part = 0; part < 4; ++part)
                quantize_weights(&columns[part * lanes], size_, panel, quads + part, &scales_[column + part * lanes]);
            lay_out(quads, size_, panel_at(column));
        }
    }

    // Writes the panel of outputs from `column` for each row, `stride` floats apart.
    void multiply(const Row* rows, int count, int column, float* out, std::size_t stride) const {
        const Ints* weights = panel_at(column);
        const float *scales = &scales_[column], *bias = &bias_[column];
        for (; count >= 6; count -= 6, rows += 6, out += 6 * stride) tile<6>(weights, size_, rows, scales, bias, out, stride);
        for (; count >= 2; count -= 2, rows += 2, out += 2 * stride) tile<2>(weights, size_, rows, scales, bias, out, stride);
        if (count) tile<1>(weights, size_, rows, scales, bias, out, stride);
    }

    // Writes all `padded` outputs of each row. Those past `outputs` are very low.
    void multiply(const Row* rows, int count, float* out) const {
        for (int column = 0; column < padded; column += panel) multiply(rows, count, column, out + column, padded);
    }

    int outputs, padded, inputs;

  private:
    Ints* panel_at(int column) const { return reinterpret_cast<Ints*>(lines_.get()) + column / panel * vectors_; }

    int size_;
    std::size_t vectors_;
    std::unique_ptr<Line[]> lines_;
    std::vector<float> scales_, bias_;
};

class Linear final : public Product {
  public:
    Linear(const View& weights, const float* bias) : weights_(weights, bias, false) {}

    void apply(const View& inputs, unsigned seed, float* out) const override {
        // Enough rows that each weight is used many times once loaded, and few enough for the cache.
        constexpr int most = 48;
        const int size = round_up(inputs.columns, block), outputs = weights_.outputs;
        // Rows that lie a power of two apart would compete for the same places in the cache.
        const std::size_t stride = size + block;
        const bool is_ready = inputs.column_step == 1 && size == inputs.columns;
        std::vector<float> floats(is_ready ? 0 : block * stride), last(most * panel);
        std::vector<std::uint8_t> bytes(most * stride);
        Row rows[most];
        Noise noise(seed);
        for (int start = 0; start < inputs.rows; start += most, out += static_cast<std::size_t>(most) * outputs) {
            const int count = std::min(most, inputs.rows - start);
            for (int r = 0; r < count; ++r) {
                const float* row = inputs.data + (start + r) * inputs.row_step;
                if (!is_ready && r % block == 0)
                    gather(row, inputs.row_step, inputs.column_step, std::min(block, count - r), inputs.columns,
                           floats.data(), stride);
                rows[r] = quantize(is_ready ? row : &floats[r % block * stride], size, &bytes[r * stride], seed ? &noise : nullptr);
            }
            int column = 0;
            for (; column + panel <= outputs; column += panel) weights_.multiply(rows, count, column, out + column, outputs);
            if (column < outputs) {
                weights_.multiply(rows, count, column, last.data(), panel);
                gather(last.data(), panel, 1, count, outputs - column, out + column, outputs);
            }
        }
    }

  private:
    Packed weights_;
};
