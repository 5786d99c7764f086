// The BiLSTM and the heads. Included once for each instruction set, after its attention.

class Layers final : public Network {
  public:
    explicit Layers(const Weights& weights)
        : inputs_(weights.lstms[0].inputs), width_(weights.lstms[1].inputs),
          head_(weights.supertags.inputs), pointer_(weights.pointer_size),
          distances_(weights.distances), attention_layer_(weights.attention_layer),
          look_back_(weights.project.inputs > 2 * width_), norm_(weights.norm),
          project_(weights.project, false), supertags_(weights.supertags, false),
          words_(weights.words, false) {
        for (const Matrix& matrix : weights.lstms) lstms_.emplace_back(matrix, true);
        if (!weights.attention.empty()) attention_.emplace(weights.attention, distances_);
    }

    bool work(Job& job) const override {
        Group group;
        for (int turn = 0; turn < 8; ++turn) {
            const std::size_t number = job.next++;
            if (number + 1 >= job.groups.size()) return false;
            group.sentences = &job.sentences[job.groups[number]];
            group.count = static_cast<int>(job.groups[number + 1] - job.groups[number]);
            encode(job, group);
            classify(job, group);
        }
        return true;
    }

  private:
    // Sentences that go through the network together, and the memory that they use.
    struct Group {
        const Job::Sentence* sentences;
        int count;
        std::vector<std::size_t> starts;  // of each sentence among the group's words
        std::vector<std::size_t> words;   // where each of those stands in the job's arrays
        std::vector<Row> rows;            // each word's input to the next layer
        std::vector<std::uint8_t> bytes;
        std::vector<float> states, features, logits;
        Attention::Memory attention;
    };

    void encode(const Job& job, Group& group) const {
        group.starts.clear();
        group.words.clear();
        for (int s = 0; s < group.count; ++s) {
            group.starts.push_back(group.words.size());
            for (int i = 0; i < group.sentences[s].length; ++i)
                group.words.push_back(group.sentences[s].word + i);
        }
        const std::size_t size = group.words.size();
        const int padded = round_up(inputs_, lanes), both = 2 * width_;
        group.rows.resize(size);
        group.bytes.resize(size * std::max(padded, project_.inputs));
        group.states.assign(size * both, 0);
        std::vector<float> normal(padded);
        for (std::size_t w = 0; w < size; ++w) {
            norm_.apply(job.vectors + group.words[w] * inputs_, normal.data());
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
        std::vector<float> cells(size), from_word(active * panel), from_state(active * panel);
        std::vector<std::uint8_t> before(size, 128), after(size);
        std::vector<Row> words(active), states(active);
        std::vector<float*> outputs(active);
        for (int t = 0; t < group.sentences[0].length; ++t) {
            while (group.sentences[active - 1].length <= t) --active;
            for (int s = 0; s < active; ++s) {
                const std::size_t w = group.starts[s] + (back ? group.sentences[s].length - 1 - t : t);
                words[s] = group.rows[w];
                states[s] = {&before[s * width_], 1.0f / 127};
                outputs[s] = &group.states[(2 * w + back) * width_];
            }
            for (int unit = 0; unit < width_; unit += lanes) {
                input.multiply(words.data(), active, 4 * unit, from_word.data(), panel);
                recurrent.multiply(states.data(), active, 4 * unit, from_state.data(), panel);
                for (int s = 0; s < active; ++s) {
                    const Floats state = update(&from_word[s * panel], &from_state[s * panel],
                                                &cells[s * width_ + unit]);
                    store(outputs[s] + unit, add(load(outputs[s] + unit), state));
                    store_bytes(&after[s * width_ + unit], rounded(mul_add(state, all(127), all(128))));
                }
            }
            before.swap(after);
        }
    }

    // The gates are in torch's order: input, forget, candidate, output.
    static Floats update(const float* a, const float* b, float* cell) {
        Floats gates[4];
        for (int g = 0; g < 4; ++g) gates[g] = add(load(a + g * lanes), load(b + g * lanes));
        const Floats now = mul_add(sigmoid(gates[1]), load(cell), mul(sigmoid(gates[0]), tangent(gates[2])));
        store(cell, now);
        return mul(sigmoid(gates[3]), tangent(now));
    }

    void classify(const Job& job, Group& group) const {
        constexpr int chunk = 24;  // words whose logits fit the cache beside the weights
        const std::size_t size = group.words.size(), stride = project_.padded;
        group.features.resize(size * stride);
        group.logits.resize(static_cast<std::size_t>(chunk) * std::max(supertags_.padded, words_.padded));
        for (std::size_t w = 0; w < size; w += chunk)
            project_.multiply(&group.rows[w], static_cast<int>(std::min<std::size_t>(chunk, size - w)),
                              &group.features[w * stride]);
        std::vector<std::pair<float, int>> kept;
        for (std::size_t w = 0; w < size; w += chunk) {
            const int count = static_cast<int>(std::min<std::size_t>(chunk, size - w));
            head(supertags_, 0, w, count, group);
            for (int i = 0; i < count; ++i)
                keep_best(&group.logits[i * supertags_.padded], job, group.words[w + i], kept);
            head(words_, head_, w, count, group);
            for (int i = 0; i < count; ++i) {
                const std::size_t word = group.words[w + i];
                std::copy_n(&group.logits[i * words_.padded], words_.outputs, job.words + word * words_.outputs);
            }
        }
        for (int s = 0; job.first && s < group.count; ++s) {
            const Job::Sentence& sentence = group.sentences[s];
            const float* features = &group.features[group.starts[s] * stride + 2 * head_];
            point(features, sentence.length, -1, job.boundary_weight, job.first + sentence.pair);
            point(features + pointer_, sentence.length, 1, job.boundary_weight, job.last + sentence.pair);
        }
    }

    // Computes the logits of `count` words from their features at `offset`.
    void head(const Packed& matrix, int offset, std::size_t start, int count, Group& group) const {
        group.bytes.resize(std::max(group.bytes.size(), static_cast<std::size_t>(count) * head_));
        for (int i = 0; i < count; ++i) {
            float* hidden = &group.features[(start + i) * project_.padded + offset];
            for (int j = 0; j < head_; j += lanes) store(hidden + j, larger(load(hidden + j), all(0)));
            group.rows[i] = quantize(hidden, head_, &group.bytes[i * head_]);
        }
        matrix.multiply(group.rows.data(), count, group.logits.data());
    }

    // Only the supertags within the margin are sorted, and only the kept ones are normalized.
    void keep_best(const float* logits, const Job& job, std::size_t word,
                   std::vector<std::pair<float, int>>& kept) const {
        const auto [top, log_sum] = best_and_log_sum(logits, supertags_.padded);
        const float low = top - job.margin;
        kept.clear();
        for (int start = 0; start < supertags_.outputs; start += lanes)
            if (any_from(load(logits + start), all(low)))
                for (int i = start; i < std::min(start + lanes, supertags_.outputs); ++i)
                    if (logits[i] >= low) kept.emplace_back(-logits[i], i);
        const int count = std::min(job.k, static_cast<int>(kept.size()));
        std::partial_sort(kept.begin(), kept.begin() + count, kept.end());
        for (int i = 0; i < job.k; ++i) {
            job.supertags[word * job.k + i] = i < count ? kept[i].second : 0;
            job.log_probs[word * job.k + i] =
                i < count ? -kept[i].first - log_sum : -std::numeric_limits<float>::infinity();
        }
    }

    // Fills a sentence's matrix with the scores of each word for itself and those in `direction`.
    void point(const float* features, int length, int direction, float weight, float* out) const {
        const int width = (pointer_ - distances_) / 2;
        const float scale = 1 / std::sqrt(static_cast<float>(width));
        const std::size_t stride = project_.padded;
        std::vector<float> logits(round_up(length, lanes));
        for (int i = 0; i < length; ++i, out += length) {
            const float* query = features + i * stride;
            const int count = direction > 0 ? length - i : i + 1, padded = round_up(count, lanes);
            for (int d = 0; d < count; ++d) {
                const float* key = features + (i + direction * d) * stride + width;
                logits[d] = dot_product(query, key, width) * scale + query[2 * width + std::min(d, distances_ - 1)];
            }
            std::fill(logits.begin() + count, logits.begin() + padded, -1e30f);
            const float log_sum = best_and_log_sum(logits.data(), padded).second;
            std::fill_n(out, length, 0.0f);
            for (int d = 0; d < count; ++d) out[i + direction * d] = (logits[d] - log_sum) * weight;
        }
    }

    int inputs_, width_, head_, pointer_, distances_;
    std::size_t attention_layer_;
    bool look_back_;
    LayerNorm norm_;
    std::optional<Attention> attention_;
    Packed project_, supertags_, words_;
    std::vector<Packed> lstms_;
};
