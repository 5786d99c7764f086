// Self-attention within a sentence.

class Attention {
  public:
    struct Memory {
        Scratch<Row> rows;
        Scratch<std::uint8_t> bytes;
        Scratch<float> projected, read, output;
        std::vector<float> keys, biases, weights;
    };

    Attention(const std::vector<Matrix>& matrices, int distances)
        : norm_(matrices[0]), project_(matrices[1], false), output_(matrices[2], false),
          heads_(output_.inputs / head_width), distances_(distances),
          by_distance_(matrices[3].weights, matrices[3].weights + heads_ * (2 * distances + 1)) {}

    // Adds to the state of each word of a sentence what it reads from them all.
    void add_to(float* states, std::size_t length, Memory& memory) const {
        const int width = project_.inputs, inner = output_.inputs, count = static_cast<int>(length);
        memory.rows.reserve(length);
        memory.bytes.reserve(length * std::max(width, inner));
        memory.projected.reserve(length * project_.padded);
        memory.read.reserve(length * inner);
        memory.output.reserve(length * output_.padded);
        for (std::size_t w = 0; w < length; ++w) {
            norm_.apply(states + w * width, memory.output.data());
            memory.rows[w] = quantize(memory.output.data(), width, &memory.bytes[w * width]);
        }
        project_.multiply(memory.rows.data(), count, memory.projected.data());
        for (int head = 0; head < heads_; ++head) read(head, count, memory);
        for (std::size_t w = 0; w < length; ++w)
            memory.rows[w] = quantize(&memory.read[w * inner], inner, &memory.bytes[w * inner]);
        output_.multiply(memory.rows.data(), count, memory.output.data());
        for (std::size_t w = 0; w < length; ++w)
            for (int i = 0; i < width; ++i) states[w * width + i] += memory.output[w * output_.padded + i];
    }

  private:
    void read(int head, int length, Memory& memory) const {
        const std::size_t stride = project_.padded, inner = output_.inputs, padded = round_up(length, block);
        const float* queries = &memory.projected[head * head_width];
        const float *keys = queries + inner, *values = keys + inner;
        const float* by_distance = &by_distance_[head * (2 * distances_ + 1) + distances_];
        // The keys are turned, so that one vector holds the logits of `lanes` words.
        const float scale = 1 / std::sqrt(static_cast<float>(head_width));
        memory.keys.assign(head_width * padded, 0);
        for (int j = 0; j < length; ++j)
            for (int d = 0; d < head_width; ++d) memory.keys[d * padded + j] = keys[j * stride + d] * scale;
        memory.weights.resize(padded);
        float* weights = memory.weights.data();
        // Those of each distance, then those that keep the padding out.
        memory.biases.resize(length + 2 * padded);
        float *biases = &memory.biases[length], *limits = biases + padded;
        for (int d = -length; d < static_cast<int>(padded); ++d) biases[d] = by_distance[std::clamp(d, -distances_, distances_)];
        for (int j = 0; j < static_cast<int>(padded); ++j) limits[j] = j < length ? 1e30f : -1e30f;
        for (int i = 0; i < length; ++i) {
            const float* query = queries + i * stride;
            for (std::size_t j = 0; j < padded; j += lanes) {
                Floats even = smaller(load(biases - i + j), load(limits + j)), odd = all(0);
                for (int d = 0; d < head_width; d += 2) {
                    even = mul_add(all(query[d]), load(&memory.keys[d * padded + j]), even);
                    odd = mul_add(all(query[d + 1]), load(&memory.keys[(d + 1) * padded + j]), odd);
                }
                store(weights + j, add(even, odd));
            }
            const float log_sum = best_and_log_sum(weights, static_cast<int>(padded)).second;
            for (std::size_t j = 0; j < padded; j += lanes)
                store(weights + j, exponential(add(load(weights + j), all(-log_sum))));
            Floats sums[head_width / lanes];
            for (Floats& sum : sums) sum = all(0);
            for (int j = 0; j < length; ++j)
                for (int part = 0; part < head_width / lanes; ++part)
                    sums[part] = mul_add(all(weights[j]), load(values + j * stride + part * lanes), sums[part]);
            for (int part = 0; part < head_width / lanes; ++part)
                store(&memory.read[i * inner + head * head_width + part * lanes], sums[part]);
        }
    }

    LayerNorm norm_;
    Packed project_, output_;
    int heads_, distances_;
    std::vector<float> by_distance_;
};
