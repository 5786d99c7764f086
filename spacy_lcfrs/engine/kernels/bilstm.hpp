// The BiLSTM of one network.

// The words whose outputs fit the cache beside the weights of a product.
constexpr int chunk = summed_rows;

// Sentences that go through the networks together, and the memory that they use.
struct Group {
    const Job::Sentence* sentences;
    int count;
    std::vector<std::size_t> starts;  // of each sentence among the group's words
    std::vector<std::size_t> words;   // where each of those stands in the job's arrays
    Scratch<Row> rows;                // each word's input to the next layer
    Scratch<std::uint8_t> bytes, narrowed;
    std::vector<float> states;
    Scratch<float> sums, from_states;
    Scratch<float> ahead;  // what the words of the next steps add to the gates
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

// The first factor of some matrices, if they have two.
class Narrow {
  public:
    explicit Narrow(const Matrix& matrix) : is_short(matrix.outputs && matrix.outputs <= longest_short) {
        if (matrix.outputs) weights_.emplace(matrix, false);
    }

    // Whether the rows that it makes are short ones.
    const bool is_short;

    // Makes the rows those that the second factor reads. Their bytes are then in `bytes`.
    void apply(Row* rows, std::size_t count, Scratch<std::uint8_t>& bytes, Scratch<float>& sums) const {
        if (!weights_) return;
        const int rank = weights_->outputs, stride = weights_->padded;
        bytes.reserve(count * rank);
        sums.reserve(chunk * stride);
        for (std::size_t start = 0; start < count; start += chunk) {
            const int own = static_cast<int>(std::min<std::size_t>(chunk, count - start));
            weights_->multiply(rows + start, own, sums.data());
            quantize_rows(sums.data(), stride, own, rank, &bytes[start * rank], rows + start, is_short);
        }
    }

  private:
    std::optional<Packed> weights_;
};

// One direction of one layer.
class Lstm {
  public:
    Lstm(const LstmWeights& weights, const Narrow& before, bool back)
        : narrow_(weights.narrow), input_(weights.input, true, before.is_short),
          recurrent_(weights.recurrent, true, narrow_.is_short), width_(weights.input.outputs / 4), back_(back) {}

    // Adds its outputs to the states.
    void run(Group& group) const {
        int active = group.count;
        const std::size_t size = static_cast<std::size_t>(active) * width_;
        std::vector<float> memory(2 * size + active * panel);
        float *cells = memory.data(), *now = cells + size, *from_word = now + size;
        group.from_states.reserve(std::max(active * panel, few_sentences * recurrent_.padded));
        float* from_state = group.from_states.data();
        std::vector<std::uint8_t> before(size);
        Scratch<std::uint8_t> narrowed;
        std::vector<Row> words(std::max(active, rows_ahead)), states(active);
        std::vector<float*> outputs(active);
        const float* ahead = nullptr;
        for (int t = 0, ahead_until = 0; t < group.sentences[0].length; ++t) {
            while (group.sentences[active - 1].length <= t) --active;
            if (active < few_sentences && t >= ahead_until) {
                ahead_until = multiply_ahead(t, words, group);
                ahead = group.ahead.data();
            }
            for (int s = 0; s < active; ++s) {
                const std::size_t w = group.word(s, t, back_);
                words[s] = group.rows[w];
                outputs[s] = &group.states[(2 * w + back_) * width_];
            }
            quantize_rows(now, width_, active, width_, before.data(), states.data());
            narrow_.apply(states.data(), active, narrowed, group.sums);
            if (ahead) {
                recurrent_.multiply(states.data(), active, from_state);
                update(ahead, from_state, active * width_ / lanes, lanes, cells, now);
                ahead += active * input_.padded;
            } else {
                for (int unit = 0; unit < width_; unit += lanes) {
                    input_.multiply(words.data(), active, 4 * unit, from_word, panel);
                    recurrent_.multiply(states.data(), active, 4 * unit, from_state, panel);
                    update(from_word, from_state, active, width_, cells + unit, now + unit);
                }
            }
            for (int s = 0; s < active; ++s) show(&cells[s * width_], &now[s * width_], outputs[s]);
        }
    }

  private:
    static constexpr int few_sentences = 6, rows_ahead = 53;

    // With few sentences, a step would load each weight for hardly any work. What the words add to
    // the gates does not wait for the state, so that is done for many steps from `t` on at once.
    // Returns the first step that is left.
    int multiply_ahead(int t, std::vector<Row>& words, Group& group) const {
        int count = 0;
        for (; t < group.sentences[0].length && count + few_sentences <= rows_ahead; ++t)
            for (int s = 0; s < group.count && t < group.sentences[s].length; ++s)
                words[count++] = group.rows[group.word(s, t, back_)];
        group.ahead.reserve(static_cast<std::size_t>(count) * input_.padded);
        input_.multiply(words.data(), count, group.ahead.data());
        return t;
    }

    // Updates `count` vectors of cells that lie `stride` apart, and keeps what their output gates are
    // given. The gates are in torch's order: input, forget, candidate, output. The states are left to
    // `show`, since a processor overlaps short chains of operations better than long ones.
    static void update(const float* a, const float* b, int count, std::size_t stride, float* cells, float* shown) {
        for (; count; --count, a += panel, b += panel, cells += stride, shown += stride) {
            Floats gates[4];
            for (int g = 0; g < 4; ++g) gates[g] = add(load(a + g * lanes), load(b + g * lanes));
            store(cells, mul_add(sigmoid(gates[1]), load(cells), gated_tangent(gates[0], gates[2])));
            store(shown, gates[3]);
        }
    }

    // Turns what the output gates are given into the state, and adds that to the outputs.
    void show(const float* cells, float* now, float* outputs) const {
        for (int i = 0, width = width_; i < width; i += lanes) {
            const Floats state = gated_tangent(load(now + i), load(cells + i));
            store(now + i, state);
            store(outputs + i, add(load(outputs + i), state));
        }
    }

    Narrow narrow_;
    Packed input_, recurrent_;
    int width_;
    bool back_;
};

class Encoder {
  public:
    explicit Encoder(const Weights& weights)
        : inputs_(weights.norm.outputs), both_(weights.layers[0].forward.input.outputs / 2),
          read_((weights.narrow.outputs ? weights.narrow : weights.project).inputs),
          attention_layer_(weights.attention_layer), norm_(weights.norm), narrow_(weights.narrow),
          project_(weights.project, false, narrow_.is_short) {
        for (const LayerWeights& own : weights.layers) layers_.emplace_back(own);
        if (!weights.attention.empty()) attention_.emplace(weights.attention, weights.distances);
    }

    int inputs() const { return inputs_; }
    std::size_t outputs() const { return project_.padded; }

    // Computes what the heads read of each word, from vectors that lie `stride` floats apart.
    void project(const float* vectors, std::size_t stride, Group& group, Scratch<float>& features) const {
        encode(vectors, stride, group);
        const std::size_t size = group.words.size();
        narrow_.apply(group.rows.data(), size, group.narrowed, group.sums);
        features.reserve(size * outputs());
        for (std::size_t w = 0; w < size; w += chunk)
            project_.multiply(&group.rows[w], static_cast<int>(std::min<std::size_t>(chunk, size - w)),
                              &features[w * outputs()]);
    }

  private:
    struct Layer {
        Narrow narrow;
        Lstm forward, backward;

        explicit Layer(const LayerWeights& own)
            : narrow(own.narrow), forward(own.forward, narrow, false), backward(own.backward, narrow, true) {}
    };

    void encode(const float* vectors, std::size_t stride, Group& group) const {
        const std::size_t size = group.words.size();
        const int padded = round_up(inputs_, block);
        group.rows.reserve(size);
        group.bytes.reserve(size * std::max(padded, read_));
        group.states.assign(size * both_, 0);
        std::vector<float> normal(chunk * padded);
        for (std::size_t start = 0; start < size; start += chunk) {
            const std::size_t count = std::min<std::size_t>(chunk, size - start);
            for (std::size_t w = 0; w < count; ++w) norm_.apply(vectors + group.words[start + w] * stride, &normal[w * padded]);
            quantize_rows(normal.data(), padded, count, padded, &group.bytes[start * padded], &group.rows[start]);
        }
        for (std::size_t number = 0; number < layers_.size(); ++number) {
            const Layer& layer = layers_[number];
            layer.narrow.apply(group.rows.data(), size, group.narrowed, group.sums);
            layer.forward.run(group);
            layer.backward.run(group);
            if (attention_ && number == attention_layer_)
                for (int s = 0; s < group.count; ++s)
                    attention_->add_to(&group.states[group.starts[s] * both_], group.sentences[s].length,
                                       group.attention);
            if (read_ > both_ && number + 1 == layers_.size()) return quantize_pairs(group);
            quantize_rows(group.states.data(), both_, size, both_, group.bytes.data(), group.rows.data());
        }
    }

    // Makes each word's row of its own state and that of the word before it.
    void quantize_pairs(Group& group) const {
        for (int s = 0; s < group.count; ++s) {
            const std::size_t first = group.starts[s], length = group.sentences[s].length;
            // In reverse order and before zeros, the states hold each pair as it is read.
            group.sums.reserve((length + 1) * both_);
            for (std::size_t w = 0; w < length; ++w)
                std::copy_n(&group.states[(first + length - 1 - w) * both_], both_, &group.sums[w * both_]);
            std::fill_n(&group.sums[length * both_], both_, 0.0f);
            Row* rows = &group.rows[first];
            quantize_rows(group.sums.data(), both_, length, read_, &group.bytes[first * read_], rows);
            std::reverse(rows, rows + length);
        }
    }

    int inputs_, both_, read_;  // the sizes of a word's vector, of its state, and of what the heads read
    std::size_t attention_layer_;
    LayerNorm norm_;
    std::vector<Layer> layers_;
    std::optional<Attention> attention_;
    Narrow narrow_;
    Packed project_;
};
