// The layers of BERT and its relatives, over windows of pieces that lie end to end.

// `count` rows of floats times a matrix with `columns`, a multiple of `block`. Each output is one
// running sum, so its bits depend neither on `lanes` nor on `count`.
template <int count>
void float_tile(const float* rows, std::size_t row_stride, const float* matrix, int inputs, int columns, float* out) {
    constexpr int parts = block / lanes;
    for (int column = 0; column < columns; column += block) {
        Floats sums[count * parts];
        for (Floats& sum : sums) sum = all(0);
        const float* weights = matrix + column;
        for (int i = 0; i < inputs; ++i, weights += columns)
            for (int n = 0; n < count * parts; ++n)
                sums[n] = mul_add(all(rows[n / parts * row_stride + i]), load(weights + n % parts * lanes), sums[n]);
        for (int n = 0; n < count * parts; ++n) store(out + n / parts * columns + column + n % parts * lanes, sums[n]);
    }
}

constexpr int float_rows = 4;

// For up to `float_rows` rows. Their outputs lie `columns` apart.
inline void multiply_floats(const float* rows, std::size_t row_stride, int count, const float* matrix, int inputs,
                            int columns, float* out) {
    if (count == float_rows) return float_tile<float_rows>(rows, row_stride, matrix, inputs, columns, out);
    for (int r = 0; r < count; ++r) float_tile<1>(rows + r * row_stride, 0, matrix, inputs, columns, out + r * columns);
}

// x times the normal distribution's share below x, within 3e-4 for x from -6 to 6.
inline Floats gelu(Floats x) {
    const Floats near = smaller(larger(x, all(-6)), all(6)), square = mul(near, near);
    const Floats slope = mul_add(mul_add(square, all(-7.03034e-4f), all(7.40113e-2f)), square, all(1.5950158f));
    return mul(larger(x, all(-6)), sigmoid(mul(near, slope)));
}

// What one call of `encode` works in.
struct BertMemory {
    std::vector<float> states, projected, read, change, inner, floats, keys, values, weights;
    std::vector<std::uint8_t> bytes;
    std::vector<Row> rows;
};

// A linear layer that brings its inputs to a like size before it rounds them.
class Smoothed {
  public:
    explicit Smoothed(const SmoothedMatrix& own)
        : weights_(own.matrix, false), gain_(own.gain, own.gain + own.matrix.inputs),
          shift_(own.shift, own.shift + own.matrix.inputs) {}

    // Of the rows that `apply` writes. Those that lie a power of two apart would compete for the
    // same places in the cache.
    std::size_t stride() const { return weights_.padded + block; }

    // `finish` changes each vector of inputs first, while it is in a register anyway.
    template <class Finish>
    void apply(const float* inputs, std::size_t input_stride, std::size_t count, std::vector<float>& out,
               BertMemory& memory, Finish finish) const {
        const int width = weights_.inputs, size = round_up(width, block);
        const std::size_t step = size + sizeof(Line);
        memory.floats.resize(size);
        memory.bytes.resize(std::max(memory.bytes.size(), count * step));
        memory.rows.resize(count);
        float* floats = memory.floats.data();
        for (std::size_t r = 0; r < count; ++r, inputs += input_stride) {
            for (int i = 0; i < size; i += lanes) store(floats + i, finish(load(inputs + i)));
            for (int i = 0; i < width; ++i) floats[i] = floats[i] * gain_[i] + shift_[i];
            std::fill(floats + width, floats + size, 0.0f);
            memory.rows[r] = quantize(floats, size, &memory.bytes[r * step]);
        }
        out.resize(std::max(out.size(), count * stride()));
        for (int column = 0; column < weights_.padded; column += panel)
            weights_.multiply(memory.rows.data(), static_cast<int>(count), column, &out[column], stride());
    }

  private:
    Packed weights_;
    std::vector<float> gain_, shift_;
};

class BertLayers final : public Bert {
  public:
    explicit BertLayers(const BertWeights& weights)
        : embedded_(weights.norm.outputs), width_(weights.layers[0].merge.matrix.outputs),
          stride_(round_up(width_, block)), heads_(weights.heads), groups_(weights.groups),
          norm_(weights.norm, weights.epsilon),
          shares_(weights.shares, weights.shares + (weights.layers.size() + 1) * groups_) {
        for (const BertLayer& own : weights.layers)
            layers_.push_back({Smoothed(own.attend), Smoothed(own.merge), Smoothed(own.up), Smoothed(own.down),
                               LayerNorm(own.first_norm, weights.epsilon), LayerNorm(own.second_norm, weights.epsilon)});
        if (!weights.widen.outputs) return;
        widen_.resize(static_cast<std::size_t>(embedded_) * stride_);
        gather(weights.widen.weights, 1, embedded_, embedded_, width_, widen_.data(), stride_);
        widen_bias_.assign(weights.widen.bias, weights.widen.bias + width_);
    }

    void encode(const Windows& job) const override {
        BertMemory memory;
        const std::size_t count = job.pieces;
        memory.states.resize(count * stride_);
        memory.read.resize(count * stride_);
        embed(job, memory);
        std::fill_n(job.out, job.words * groups_ * width_, 0.0f);
        pool(0, job, memory);
        for (std::size_t n = 0; n < layers_.size(); ++n) {
            const Layer& layer = layers_[n];
            layer.attend.apply(memory.states.data(), stride_, count, memory.projected, memory, Same());
            for (std::size_t w = 0, first = 0; w < job.windows; first += job.lengths[w++])
                for (int head = 0; head < heads_; ++head)
                    attend(head, first, static_cast<int>(job.lengths[w]), layer.attend.stride(), memory);
            // Enough rows that each weight is used many times once loaded, and few enough for the cache.
            const std::size_t turns = (count + 95) / 96, most = round_up(static_cast<int>((count + turns - 1) / turns), 6);
            for (std::size_t first = 0; first < count; first += most)
                feed_forward(layer, first, std::min(most, count - first), memory);
            pool(n + 1, job, memory);
        }
    }

  private:
    struct Layer {
        Smoothed attend, merge, up, down;
        LayerNorm first_norm, second_norm;
    };
    // Not lambdas, which Clang would compile without the instruction set.
    struct Same {
        Floats operator()(Floats x) const { return x; }
    };
    struct Gelu {
        Floats operator()(Floats x) const { return gelu(x); }
    };

    void embed(const Windows& job, BertMemory& memory) const {
        memory.floats.resize(embedded_);
        for (std::size_t r = 0; r < job.pieces; ++r) {
            float* state = &memory.states[r * stride_];
            norm_.apply(job.embedded + r * embedded_, widen_.empty() ? state : memory.floats.data());
            if (widen_.empty()) continue;
            multiply_floats(memory.floats.data(), 0, 1, widen_.data(), embedded_, stride_, state);
            for (int i = 0; i < width_; ++i) state[i] += widen_bias_[i];
        }
    }

    // One head reads within the window whose pieces start at `first`.
    void attend(int head, std::size_t first, int length, std::size_t stride, BertMemory& memory) const {
        const int size = width_ / heads_, columns = round_up(size, block), padded = round_up(length, block);
        const float* queries = &memory.projected[first * stride + head * size];
        memory.keys.assign(static_cast<std::size_t>(size) * padded, 0);
        memory.values.assign(static_cast<std::size_t>(length) * columns, 0);
        memory.weights.resize(float_rows * (padded + columns));
        gather(queries + width_, 1, stride, size, length, memory.keys.data(), padded);
        gather(queries + 2 * width_, stride, 1, length, size, memory.values.data(), columns);
        float *weights = memory.weights.data(), *read = weights + float_rows * padded;
        const float scale = 1 / std::sqrt(static_cast<float>(size));
        for (int start = 0; start < length; start += float_rows) {
            const int count = std::min(float_rows, length - start);
            multiply_floats(queries + start * stride, stride, count, memory.keys.data(), size, padded, weights);
            float shares[float_rows];
            for (int r = 0; r < count; ++r) shares[r] = 1 / exponentiate(weights + r * padded, length, scale);
            multiply_floats(weights, padded, count, memory.values.data(), length, columns, read);
            for (int r = 0; r < count; ++r) {
                float* out = &memory.read[(first + start + r) * stride_ + head * size];
                for (int d = 0; d < size; ++d) out[d] = read[r * columns + d] * shares[r];
            }
        }
    }

    // A softmax without its division: the sum is returned instead.
    static float exponentiate(float* logits, int length, float scale) {
        const int padded = round_up(length, block);
        std::fill(logits + length, logits + padded, -1e30f);
        const Floats shift = all(-best_of(logits, padded));
        Sum sum;
        for (int i = 0; i < padded;)
            for (Floats& part : sum.parts) {
                // Lower weights count for nothing, and their products would be slow subnormal numbers.
                const Floats weight = exponential(larger(mul(add(load(logits + i), shift), all(scale)), all(-40)));
                store(logits + i, weight);
                part = add(part, weight), i += lanes;
            }
        return sum.finish();
    }

    // All that follows the attention, for `count` pieces.
    void feed_forward(const Layer& layer, std::size_t first, std::size_t count, BertMemory& memory) const {
        float* states = &memory.states[first * stride_];
        layer.merge.apply(&memory.read[first * stride_], stride_, count, memory.change, memory, Same());
        add_and_norm(layer.first_norm, memory.change.data(), layer.merge.stride(), count, states);
        layer.up.apply(states, stride_, count, memory.inner, memory, Same());
        layer.down.apply(memory.inner.data(), layer.up.stride(), count, memory.change, memory, Gelu());
        add_and_norm(layer.second_norm, memory.change.data(), layer.down.stride(), count, states);
    }

    void add_and_norm(const LayerNorm& norm, float* change, std::size_t stride, std::size_t count, float* states) const {
        for (std::size_t r = 0; r < count; ++r, change += stride, states += stride_) {
            for (int i = 0; i < width_; ++i) change[i] += states[i];
            norm.apply(change, states);
        }
    }

    // Adds the states after `layer` to the vectors of the words.
    void pool(std::size_t layer, const Windows& job, const BertMemory& memory) const {
        for (int group = 0; group < groups_; ++group) {
            const float share = shares_[layer * groups_ + group];
            for (std::size_t w = 0; share != 0 && w < job.words; ++w) {
                float* out = job.out + (w * groups_ + group) * width_;
                const float weight = share / static_cast<float>(job.sizes[w]);
                for (std::int64_t piece = job.starts[w]; piece < job.starts[w] + job.sizes[w]; ++piece) {
                    const float* state = &memory.states[piece * stride_];
                    for (int i = 0; i < width_; ++i) out[i] += state[i] * weight;
                }
            }
        }
    }

    int embedded_, width_, stride_, heads_, groups_;
    LayerNorm norm_;
    std::vector<float> shares_, widen_, widen_bias_;
    std::vector<Layer> layers_;
};
