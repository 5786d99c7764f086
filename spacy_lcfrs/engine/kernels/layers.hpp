// The heads, which average the logits of one or more networks.

class Layers final : public Network {
  public:
    explicit Layers(const std::vector<Weights>& members)
        : head_(members[0].supertags.inputs), pointer_(members[0].pointer_size),
          distances_(members[0].distances), common_(members[0].common) {
        for (const Weights& own : members)
            members_.push_back(
                {Encoder(own), Packed(own.supertags, false), Packed(own.screen, false), Packed(own.words, false)});
    }

    bool work(Job& job) const override {
        Group group;
        Memory memory;
        memory.features.resize(members_.size());
        const std::size_t inputs = members_[0].encoder.inputs();
        for (int turn = 0; turn < 8; ++turn) {
            const std::size_t number = job.next++;
            if (number + 1 >= job.groups.size()) return false;
            group.take(job, number);
            for (std::size_t m = 0; m < members_.size(); ++m)
                members_[m].encoder.project(job.vectors + m * inputs, members_.size() * inputs, group,
                                            memory.features[m]);
            classify(job, group, memory);
        }
        return true;
    }

  private:
    struct Member {
        Encoder encoder;
        Packed supertags, screen, words;
    };

    struct Memory {
        std::vector<Scratch<float>> features;  // for each member
        Scratch<float> logits, more_logits;
        std::vector<std::size_t> left;  // the words of the group that a head is yet to score
        Scratch<int> kept;
    };

    void classify(const Job& job, Group& group, Memory& memory) const {
        const Packed &supertags = members_[0].supertags, &words = members_[0].words;
        memory.left.resize(group.words.size());
        std::iota(memory.left.begin(), memory.left.end(), std::size_t{0});
        head(&Member::words, head_, group, memory, [&](const float* logits, std::size_t w) {
            std::copy_n(logits, words.outputs, job.words + group.words[w] * words.outputs);
        });
        if (const int size = members_[0].screen.outputs) {
            std::vector<std::size_t> rare;
            const float margin = job.margin * stand_in_margin;
            head(&Member::screen, 0, group, memory, [&](const float* logits, std::size_t w) {
                if (best_of(logits + common_, size - common_) >= best_of(logits, common_) - margin)
                    rare.push_back(w);
                else
                    keep_best(logits, common_, job, group.words[w], memory.kept);
            });
            memory.left = std::move(rare);
        }
        head(&Member::supertags, 0, group, memory, [&](const float* logits, std::size_t w) {
            keep_best(logits, supertags.outputs, job, group.words[w], memory.kept);
        });
        for (int s = 0; job.first && s < group.count; ++s) {
            const Job::Sentence& sentence = group.sentences[s];
            const std::size_t at = group.starts[s] * members_[0].encoder.outputs() + 2 * head_;
            point(memory, at, sentence.length, -1, job.boundary_weight, job.first + sentence.pair);
            point(memory, at + pointer_, sentence.length, 1, job.boundary_weight, job.last + sentence.pair);
        }
    }

    // Hands `use` the logits of each word that is left, from its features at `offset`.
    template <class Use>
    void head(Packed Member::*matrix, int offset, Group& group, Memory& memory, Use use) const {
        const std::size_t stride = (members_[0].*matrix).padded;
        for (std::size_t start = 0; start < memory.left.size(); start += chunk) {
            const int count = static_cast<int>(std::min<std::size_t>(chunk, memory.left.size() - start));
            multiply(matrix, offset, &memory.left[start], count, group, memory);
            for (int i = 0; i < count; ++i) use(&memory.logits[i * stride], memory.left[start + i]);
        }
    }

    void multiply(Packed Member::*matrix, int offset, const std::size_t* words, int count, Group& group,
                  Memory& memory) const {
        const int size = count * (members_[0].*matrix).padded;
        group.bytes.reserve(count * head_);
        memory.logits.reserve(size);
        if (members_.size() > 1) memory.more_logits.reserve(size);
        float *logits = memory.logits.data(), *more = memory.more_logits.data();
        for (std::size_t m = 0; m < members_.size(); ++m) {
            for (int i = 0; i < count; ++i) {
                float* hidden = &memory.features[m][words[i] * members_[m].encoder.outputs() + offset];
                for (int j = 0; j < head_; j += lanes) store(hidden + j, larger(load(hidden + j), all(0)));
                group.rows[i] = quantize(hidden, head_, &group.bytes[i * head_]);
            }
            (members_[m].*matrix).multiply(group.rows.data(), count, m ? more : logits);
            // A running mean.
            const Floats old_share = all(m / (m + 1.0f)), new_share = all(1 / (m + 1.0f));
            for (int j = 0; m && j < size; j += lanes)
                store(logits + j, mul_add(load(logits + j), old_share, mul(load(more + j), new_share)));
        }
    }

    // Of the first `size` supertags, only those within the margin are sorted, and only the kept ones
    // are normalized.
    static void keep_best(const float* logits, int size, const Job& job, std::size_t word,
                          Scratch<int>& kept) {
        const auto [top, log_sum] = best_and_log_sum(logits, round_up(size, block));
        const float low = top - job.margin;
        kept.reserve(size + 1);
        int found = 0;
        for (int start = 0; start < size; start += lanes)
            if (any_from(load(logits + start), all(low)))
                for (int i = start, end = std::min(start + lanes, size); i < end; ++i)
                    kept[found] = i, found += logits[i] >= low;
        std::int32_t* supertags = job.supertags + word * job.k;
        float* log_probs = job.log_probs + word * job.k;
        // Most words keep only a few, for which insertion is the quickest sort.
        int count = 0;
        for (int n = 0; n < found; ++n) {
            const float logit = logits[kept[n]];
            if (count == job.k && logit <= log_probs[count - 1]) continue;
            int at = count == job.k ? count - 1 : count++;
            for (; at && logit > log_probs[at - 1]; --at) log_probs[at] = log_probs[at - 1], supertags[at] = supertags[at - 1];
            log_probs[at] = logit, supertags[at] = kept[n];
        }
        for (int i = 0; i < count; ++i) log_probs[i] -= log_sum;
        std::fill(supertags + count, supertags + job.k, 0);
        std::fill(log_probs + count, log_probs + job.k, -std::numeric_limits<float>::infinity());
    }

    // Fills a sentence's matrix with the scores of each word for itself and those in `direction`.
    // The features of its first word start `at` that place.
    void point(const Memory& memory, std::size_t at, int length, int direction, float weight, float* out) const {
        const int width = (pointer_ - distances_) / 2;
        const float scale = 1 / std::sqrt(static_cast<float>(width)), share = 1.0f / members_.size();
        const std::size_t stride = members_[0].encoder.outputs();
        std::vector<float> logits(round_up(length, block));
        for (int i = 0; i < length; ++i, out += length) {
            const int count = direction > 0 ? length - i : i + 1, padded = round_up(count, block);
            std::fill_n(logits.begin(), count, 0.0f);
            for (const Scratch<float>& features : memory.features) {
                const float* query = &features[at + i * stride];
                for (int d = 0; d < count; ++d) {
                    const float* key = &features[at + (i + direction * d) * stride + width];
                    const float by_distance = query[2 * width + std::min(d, distances_ - 1)];
                    logits[d] += (dot_product(query, key, width) * scale + by_distance) * share;
                }
            }
            std::fill(logits.begin() + count, logits.begin() + padded, -1e30f);
            const float log_sum = best_and_log_sum(logits.data(), padded).second;
            std::fill_n(out, length, 0.0f);
            for (int d = 0; d < count; ++d) out[i + direction * d] = (logits[d] - log_sum) * weight;
        }
    }

    int head_, pointer_, distances_, common_;
    std::vector<Member> members_;
};
