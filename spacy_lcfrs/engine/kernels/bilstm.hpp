// The BiLSTM of one network.

// The words whose outputs fit the cache beside the weights of a product.
constexpr int chunk = 24;

// Sentences that go through the networks together, and the memory that they use.
struct Group {
    const Job::Sentence* sentences;
    int count;
    std::vector<std::size_t> starts;  // of each sentence among the group's words
    std::vector<std::size_t> words;   // where each of those stands in the job's arrays
    std::vector<Row> rows;            // each word's input to the next layer
    std::vector<std::uint8_t> bytes;
    std::vector<float> states;
    std::vector<float> ahead;  // what the words of the next steps add to the gates
    Attention::Memory attention;

    // The word that an LSTM reads in sentence `s` at step `t`.
    std::size_t word(int s, int t, bool back) const { return starts[s] + (back ? sentences[s].length - 1 - t : t); }

    void take(const Job& job, std::size_t number) {
        sentences = &job.sentences[job.groups[number]];
        count = static_cast<int>(job.groups[number + 1] - job.groups[number]);
        starts.clear();
        words.clear();
        for (int s = 0; s < count; ++s) {
            starts.push_back(words.size());
            for (int i = 0; i < sentences[s].length; ++i) words.push_back(sentences[s].word + i);
        }
    }
};

class Encoder {
  public:
    explicit Encoder(const Weights& weights)
        : inputs_(weights.lstms[0].inputs), width_(weights.lstms[1].inputs),
          attention_layer_(weights.attention_layer),
          look_back_(weights.project.inputs > 2 * width_), norm_(weights.norm),
          project_(weights.project, false) {
        for (const Matrix& matrix : weights.lstms) lstms_.emplace_back(matrix, true);
        if (!weights.attention.empty()) attention_.emplace(weights.attention, weights.distances);
    }

    int inputs() const { return inputs_; }
    std::size_t outputs() const { return project_.padded; }

    // Computes what the heads read of each word, from vectors that lie `stride` floats apart.
    void project(const float* vectors, std::size_t stride, Group& group, std::vector<float>& features) const {
        encode(vectors, stride, group);
        const std::size_t size = group.words.size();
        features.resize(size * outputs());
        for (std::size_t w = 0; w < size; w += chunk)
            project_.multiply(&group.rows[w], static_cast<int>(std::min<std::size_t>(chunk, size - w)),
                              &features[w * outputs()]);
    }

  private:
    static constexpr int few_sentences = 6, rows_ahead = 53;

    void encode(const float* vectors, std::size_t stride, Group& group) const {
        const std::size_t size = group.words.size();
        const int padded = round_up(inputs_, block), both = 2 * width_;
        group.rows.resize(size);
        group.bytes.resize(size * std::max(padded, project_.inputs));
        group.states.assign(size * both, 0);
        std::vector<float> normal(padded);
        for (std::size_t w = 0; w < size; ++w) {
            norm_.apply(vectors + group.words[w] * stride, normal.data());
            group.rows[w] = quantize(normal.data(), padded, &group.bytes[w * padded]);
        }
        for (std::size_t layer = 0; layer < lstms_.size(); layer += 4) {
            recur(lstms_[layer], lstms_[layer + 1], false, group);
            recur(lstms_[layer + 2], lstms_[layer + 3], true, group);
            if (attention_ && layer / 4 == attention_layer_)
                for (int s = 0; s < group.count; ++s)
                    attention_->add_to(&group.states[group.starts[s] * both], group.sentences[s].length,
                                       group.attention);
            if (look_back_ && layer + 4 == lstms_.size()) return quantize_pairs(group);
            for (std::size_t w = 0; w < size; ++w)
                group.rows[w] = quantize(&group.states[w * both], both, &group.bytes[w * both]);
        }
    }

    // Makes each word's row of its own state and that of the word before it.
    void quantize_pairs(Group& group) const {
        const int both = 2 * width_;
        std::vector<float> pair(2 * both);
        for (int s = 0; s < group.count; ++s) {
            std::fill_n(pair.begin(), both, 0.0f);
            for (std::size_t w = group.starts[s], end = w + group.sentences[s].length; w < end; ++w) {
                std::copy_n(pair.begin(), both, pair.begin() + both);
                std::copy_n(&group.states[w * both], both, pair.begin());
                group.rows[w] = quantize(pair.data(), 2 * both, &group.bytes[w * 2 * both]);
            }
        }
    }

    // Runs one direction of one layer, and adds its outputs to the states.
    void recur(const Packed& input, const Packed& recurrent, bool back, Group& group) const {
        int active = group.count;
        const std::size_t size = static_cast<std::size_t>(active) * width_;
        std::vector<float> cells(size), now(size), from_word(active * panel), from_state(active * panel);
        std::vector<std::uint8_t> before(size);
        std::vector<Row> words(std::max(active, rows_ahead)), states(active);
        std::vector<float*> outputs(active);
        const float* ahead = nullptr;
        for (int t = 0, ahead_until = 0; t < group.sentences[0].length; ++t) {
            while (group.sentences[active - 1].length <= t) --active;
            if (active < few_sentences && t >= ahead_until) {
                ahead_until = multiply_ahead(input, t, back, words, group);
                ahead = group.ahead.data();
            }
            for (int s = 0; s < active; ++s) {
                const std::size_t w = group.word(s, t, back);
                words[s] = group.rows[w];
                states[s] = quantize(&now[s * width_], width_, &before[s * width_]);
                outputs[s] = &group.states[(2 * w + back) * width_];
            }
            for (int unit = 0; unit < width_; unit += lanes) {
                if (!ahead) input.multiply(words.data(), active, 4 * unit, from_word.data(), panel);
                recurrent.multiply(states.data(), active, 4 * unit, from_state.data(), panel);
                for (int s = 0; s < active; ++s) {
                    const float* own = ahead ? ahead + s * input.padded + 4 * unit : &from_word[s * panel];
                    const Floats state = update(own, &from_state[s * panel], &cells[s * width_ + unit]);
                    store(outputs[s] + unit, add(load(outputs[s] + unit), state));
                    store(&now[s * width_ + unit], state);
                }
            }
            if (ahead) ahead += active * input.padded;
        }
    }

    // With few sentences, a step would load each weight for hardly any work. What the words add to
    // the gates does not wait for the state, so that is done for many steps from `t` on at once.
    // Returns the first step that is left.
    static int multiply_ahead(const Packed& input, int t, bool back, std::vector<Row>& words, Group& group) {
        int count = 0;
        for (; t < group.sentences[0].length && count + few_sentences <= rows_ahead; ++t)
            for (int s = 0; s < group.count && t < group.sentences[s].length; ++s)
                words[count++] = group.rows[group.word(s, t, back)];
        group.ahead.resize(std::max(group.ahead.size(), static_cast<std::size_t>(count) * input.padded));
        input.multiply(words.data(), count, group.ahead.data());
        return t;
    }

    // The gates are in torch's order: input, forget, candidate, output.
    static Floats update(const float* a, const float* b, float* cell) {
        Floats gates[4];
        for (int g = 0; g < 4; ++g) gates[g] = add(load(a + g * lanes), load(b + g * lanes));
        const Floats now = mul_add(sigmoid(gates[1]), load(cell), gated_tangent(gates[0], gates[2]));
        store(cell, now);
        return gated_tangent(gates[3], now);
    }

    int inputs_, width_;
    std::size_t attention_layer_;
    bool look_back_;
    LayerNorm norm_;
    std::optional<Attention> attention_;
    Packed project_;
    std::vector<Packed> lstms_;
};
