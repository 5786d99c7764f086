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
    // With `is_short`, it takes only short rows.
    Packed(const Matrix& matrix, bool gates, bool is_short = false) : Packed(matrix.outputs, matrix.inputs, is_short) {
        const std::size_t size = inputs;
        if (!matrix.bytes) {
            pack_floats({matrix.weights, outputs, inputs, inputs, 1}, matrix.bias, gates);
            return;
        }
        bool fits = !is_short;
        for (int row = 0; fits && row < outputs; ++row) fits = fits_sums(matrix.bytes + row * size, inputs);
        if (fits) {
            pack_bytes(matrix, gates);
            return;
        }
        // Rows that were scaled by their largest weight alone must be rounded again.
        std::vector<float> floats(outputs * size);
        for (int row = 0; row < outputs; ++row)
            for (std::size_t i = row * size; i < (row + 1) * size; ++i) floats[i] = matrix.bytes[i] * matrix.scales[row];
        pack_floats({floats.data(), outputs, inputs, inputs, 1}, matrix.bias, gates);
    }

    Packed(const View& weights, const float* bias, bool gates) : Packed(weights.rows, weights.columns, false) {
        pack_floats(weights, bias, gates);
    }

    // Writes the panel of outputs from `column` for each row, `stride` floats apart.
    void multiply(const Row* rows, int count, int column, float* out, std::size_t stride) const {
        for (; count >= 6; count -= 6, rows += 6, out += 6 * stride) some_rows<6>(rows, column, out, stride);
        for (; count >= 2; count -= 2, rows += 2, out += 2 * stride) some_rows<2>(rows, column, out, stride);
        if (count) some_rows<1>(rows, column, out, stride);
    }

    // Writes all `padded` outputs of each row. Those past `outputs` are very low.
    void multiply(const Row* rows, int count, float* out) const {
        for (int column = 0; column < padded; column += panel) multiply(rows, count, column, out + column, padded);
    }

    int outputs, padded, inputs;

  private:
    Packed(int rows, int columns, bool is_short)
        : outputs(rows), padded(round_up(outputs, panel)), inputs(columns), size_(round_up(inputs, block)),
          is_short_(is_short), vectors_(panel_vectors(size_, is_short)),
          lines_(new Line[padded / panel * vectors_ * sizeof(Ints) / sizeof(Line)]),
          scales_(padded), bias_(padded, -1e30f) {}

    template <int count>
    void some_rows(const Row* rows, int column, float* out, std::size_t stride) const {
        (is_short_ ? short_tile<count> : tile<count>)(panel_at(column), size_, rows, &scales_[column], &bias_[column], out, stride);
    }

    // The row of the matrix that goes to place `at` of the panel from `column`.
    int source(int column, int at, bool gates) const {
        return gates ? at / lanes * (outputs / 4) + column / 4 + at % lanes : column + at;
    }

    void pack_floats(const View& weights, const float* bias, bool gates) {
        std::vector<float> columns(static_cast<std::size_t>(size_) * panel);
        std::vector<Line> scratch(size_ * sizeof(Ints) / sizeof(Line));
        Ints* quads = reinterpret_cast<Ints*>(scratch.data());
        for (int column = 0; column < padded; column += panel) {
            if (column + panel > outputs) std::fill(columns.begin(), columns.end(), 0.0f);
            for (int at = 0, step = gates ? lanes : panel; at < panel; at += step) {
                const int from = source(column, at, gates), count = std::min(step, outputs - from);
                gather(weights.data + from * weights.row_step, weights.column_step, weights.row_step, inputs, count,
                       &columns[at], panel);
                for (int i = 0; i < count; ++i) bias_[column + at + i] = bias ? bias[from + i] : 0;
            }
            for (int part = 0; part < 4; ++part)
                quantize_weights(&columns[part * lanes], size_, panel, quads + part, &scales_[column + part * lanes],
                                 is_short_);
            lay_out(quads, size_, is_short_, panel_at(column));
        }
    }

    void pack_bytes(const Matrix& matrix, bool gates) {
        std::vector<Line> scratch(size_ * sizeof(Ints) / sizeof(Line));
        auto* quads = reinterpret_cast<std::int8_t*>(scratch.data());
        const std::size_t size = inputs, whole = size / 4 * 4;
        for (int column = 0; column < padded; column += panel) {
            if (column + panel > outputs) std::fill(scratch.begin(), scratch.end(), Line{});
            for (int at = 0; at < std::min(panel, outputs - column); ++at) {
                const int from = source(column, at, gates);
                const std::int8_t* row = matrix.bytes + from * size;
                for (std::size_t i = 0; i < whole; i += 4) std::memcpy(quads + i * sizeof(Ints) + 4 * at, row + i, 4);
                if (whole < size) std::memcpy(quads + whole * sizeof(Ints) + 4 * at, row + whole, size - whole);
                scales_[column + at] = matrix.scales[from], bias_[column + at] = matrix.bias[from];
            }
            lay_out(reinterpret_cast<const Ints*>(quads), size_, is_short_, panel_at(column));
        }
    }

    Ints* panel_at(int column) const { return reinterpret_cast<Ints*>(lines_.get()) + column / panel * vectors_; }

    int size_;
    bool is_short_;
    std::size_t vectors_;
    std::unique_ptr<Line[]> lines_;
    std::vector<float> scales_, bias_;
};

// Rounds as `Packed` does, to a row of bytes and a scale for each output.
inline void round_weights(const View& weights, std::int8_t* bytes, float* scales) {
    const int size = round_up(weights.columns, block);
    const std::size_t inputs = weights.columns, whole = inputs / 4 * 4;
    std::vector<float> columns(static_cast<std::size_t>(size) * lanes);
    std::vector<Line> scratch(size * sizeof(Ints) / sizeof(Line));
    const auto* quads = reinterpret_cast<const std::int8_t*>(scratch.data());
    for (int first = 0; first < weights.rows; first += lanes) {
        const int count = std::min(lanes, weights.rows - first);
        gather(weights.data + first * weights.row_step, weights.column_step, weights.row_step, weights.columns, count,
               columns.data(), lanes);
        float own[lanes];
        quantize_weights(columns.data(), size, lanes, reinterpret_cast<Ints*>(scratch.data()), own);
        for (int at = 0; at < count; ++at, bytes += inputs) {
            for (std::size_t i = 0; i < whole; i += 4) std::memcpy(bytes + i, quads + i * sizeof(Ints) + 4 * at, 4);
            if (whole < inputs) std::memcpy(bytes + whole, quads + whole * sizeof(Ints) + 4 * at, inputs - whole);
            scales[first + at] = own[at];
        }
    }
}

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
