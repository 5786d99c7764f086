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
        for (std::size_t w = 0; w < length; ++w) norm_.apply(states + w * width, &memory.output[w * width]);
        quantize_rows(memory.output.data(), width, length, width, memory.bytes.data(), memory.rows.data());
        project_.multiply(memory.rows.data(), count, memory.projected.data());
        for (int head = 0; head < heads_; ++head) read(head, count, memory);
        quantize_rows(memory.read.data(), inner, length, inner, memory.bytes.data(), memory.rows.data());
        output_.multiply(memory.rows.data(), count, memory.output.data());
        for (std::size_t w = 0; w < length; ++w)
            for (int i = 0; i < width; ++i) states[w * width + i] += memory.output[w * output_.padded + i];
    }

  private:
    void read(int head, int length, Memory& memory) const {
        const std::size_t stride = project_.padded, inner = output_.inputs;
        const int padded = round_up(length, block);
        const float* queries = &memory.projected[head * head_width];
        const float *keys = queries + inner, *values = keys + inner;
        const float* by_distance = &by_distance_[head * (2 * distances_ + 1) + distances_];
        // The keys are turned, so that one vector holds the logits of `lanes` words.
        const float scale = 1 / std::sqrt(static_cast<float>(head_width));
        memory.keys.assign(head_width * padded, 0);
        for (int j = 0; j < length; j += lanes)
            gather(keys + j * stride, 1, stride, head_width, std::min(lanes, length - j), &memory.keys[j * head_width], lanes);
        for (float& key : memory.keys) key *= scale;
        memory.weights.resize(summed_rows * padded);
        float* weights = memory.weights.data();
        // Those of each distance, then those that keep the padding out.
        memory.biases.resize(length + 2 * padded);
        float *biases = &memory.biases[length], *limits = biases + padded;
        for (int d = -length; d < padded; ++d) biases[d] = by_distance[std::clamp(d, -distances_, distances_)];
        for (int j = 0; j < padded; ++j) limits[j] = j < length ? 1e30f : -1e30f;
        for (int start = 0; start < length; start += summed_rows) {
            const int count = std::min(summed_rows, length - start);
            for (int r = 0; r < count; ++r) {
                const float* query = queries + (start + r) * stride;
                for (int j = 0; j < padded; j += lanes) {
                    Floats even = smaller(load(biases - start - r + j), load(limits + j)), odd = all(0);
                    const float* key = &memory.keys[j * head_width];
                    for (int d = 0; d < head_width; d += 2, key += 2 * lanes) {
                        even = mul_add(all(query[d]), load(key), even);
                        odd = mul_add(all(query[d + 1]), load(key + lanes), odd);
                    }
                    store(weights + r * padded + j, add(even, odd));
                }
            }
            const LogSums sums(weights, padded, count, [&](int) { return padded; });
            for (int r = 0; r < count; ++r)
                for (int j = r * padded; j < (r + 1) * padded; j += lanes)
                    store(weights + j, exponential(add(load(weights + j), all(-sums.values[r]))));
            float* out = &memory.read[start * inner + head * head_width];
            constexpr int together = lanes / 4;
            int r = 0;
            for (; r + together <= count; r += together) mix<together>(weights + r * padded, values, length, out + r * inner);
            for (; r < count; ++r) mix<1>(weights + r * padded, values, length, out + r * inner);
        }
    }

    // Adds up the values, with the weights of each of `count` words.
    template <int count>
    void mix(const float* weights, const float* values, int length, float* out) const {
        constexpr int parts = head_width / lanes;
        const int padded = round_up(length, block);
        Floats sums[count * parts];
        for (Floats& sum : sums) sum = all(0);
        for (int j = 0; j < length; ++j, values += project_.padded)
            for (int i = 0; i < count * parts; ++i)
                sums[i] = mul_add(all(weights[i / parts * padded + j]), load(values + i % parts * lanes), sums[i]);
        for (int i = 0; i < count * parts; ++i) store(out + i / parts * output_.inputs + i % parts * lanes, sums[i]);
    }

    LayerNorm norm_;
    Packed project_, output_;
    int heads_, distances_;
    std::vector<float> by_distance_;
};
