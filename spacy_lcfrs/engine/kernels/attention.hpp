// Self-attention within a sentence.

class Attention {
  public:
    struct Memory {
        std::vector<Row> rows;
        std::vector<std::uint8_t> bytes;
        std::vector<float> projected, keys, weights, read, output;
    };

    Attention(const std::vector<Matrix>& matrices, int distances)
        : norm_(matrices[0]), project_(matrices[1], false), output_(matrices[2], false),
          heads_(output_.inputs / head_width), distances_(distances),
          by_distance_(matrices[3].weights, matrices[3].weights + heads_ * (2 * distances + 1)) {}

    // Adds to the state of each word of a sentence what it reads from them all.
    void add_to(float* states, std::size_t length, Memory& memory) const {
        const int width = project_.inputs, inner = output_.inputs, count = static_cast<int>(length);
        memory.rows.resize(length);
        memory.bytes.resize(length * std::max(width, inner));
        memory.projected.resize(length * project_.padded);
        memory.read.resize(length * inner);
        memory.output.resize(length * output_.padded);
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
        for (int i = 0; i < length; ++i) {
            for (int j = 0; j < length; ++j) weights[j] = by_distance[std::clamp(j - i, -distances_, distances_)];
            std::fill(weights + length, weights + padded, -1e30f);
            const float* query = queries + i * stride;
            for (std::size_t j = 0; j < padded; j += lanes) {
                Floats even = load(weights + j), odd = all(0);
                for (int d = 0; d < head_width; d += 2) {
                    even = mul_add(all(query[d]), load(&memory.keys[d * padded + j]), even);
                    odd = mul_add(all(query[d + 1]), load(&memory.keys[(d + 1) * padded + j]), odd);
                }
                store(weights + j, add(even, odd));
            }
            const float log_sum = best_and_log_sum(weights, static_cast<int>(padded)).second;
            for (std::size_t j = 0; j < padded; j += lanes)
                store(weights + j, exponential(add(load(weights + j), all(-log_sum))));
            for (int d = 0; d < head_width; d += 2 * lanes) {
                Floats low = all(0), high = all(0);
                for (int j = 0; j < length; ++j) {
                    low = mul_add(all(weights[j]), load(values + j * stride + d), low);
                    high = mul_add(all(weights[j]), load(values + j * stride + d + lanes), high);
                }
                float* out = &memory.read[i * inner + head * head_width + d];
                store(out, low);
                store(out + lanes, high);
            }
        }
    }

    LayerNorm norm_;
    Packed project_, output_;
    int heads_, distances_;
    std::vector<float> by_distance_;
};
