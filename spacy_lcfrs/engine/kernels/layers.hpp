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
        // Between two calls a thread waits for the GIL, so one call can do all of a usual batch.
        for (int turn = 0; turn < 48; ++turn) {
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
        head(&Member::words, head_, group, memory, [&](const float* logits, const std::size_t* own, int count) {
            for (int i = 0; i < count; ++i)
                std::copy_n(logits + i * words.padded, words.outputs, job.words + group.words[own[i]] * words.outputs);
        });
        if (const Packed& screen = members_[0].screen; screen.outputs) {
            std::vector<std::size_t> rare;
            const float margin = job.margin * stand_in_margin;
            head(&Member::screen, 0, group, memory, [&](const float* logits, const std::size_t* own, int count) {
                const LogSums sums(logits, screen.padded, count, [&](int) { return common_; });
                for (int i = 0; i < count; ++i, logits += screen.padded)
                    if (best_of(logits + common_, screen.outputs - common_) >= sums.tops[i] - margin)
                        rare.push_back(own[i]);
                    else
                        keep_best(logits, common_, sums.tops[i], sums.values[i], job, group.words[own[i]], memory.kept);
            });
            memory.left = std::move(rare);
        }
        head(&Member::supertags, 0, group, memory, [&](const float* logits, const std::size_t* own, int count) {
            for (int i = 0; i < count; ++i, logits += supertags.padded) {
                const LogSums sums(logits, 0, 1, [&](int) { return round_up(supertags.outputs, block); });
                keep_best(logits, supertags.outputs, sums.tops[0], sums.values[0], job, group.words[own[i]], memory.kept);
            }
        });
        for (int s = 0; job.first && s < group.count; ++s) {
            const Job::Sentence& sentence = group.sentences[s];
            const std::size_t at = group.starts[s] * members_[0].encoder.outputs() + 2 * head_;
            point(memory, at, sentence.length, -1, job.boundary_weight, job.first + sentence.pair);
            point(memory, at + pointer_, sentence.length, 1, job.boundary_weight, job.last + sentence.pair);
        }
    }

    // Hands `use` the logits of the words that are left, a few at a time, from their features at `offset`.
    template <class Use>
    void head(Packed Member::*matrix, int offset, Group& group, Memory& memory, Use use) const {
        for (std::size_t start = 0; start < memory.left.size(); start += chunk) {
            const int count = static_cast<int>(std::min<std::size_t>(chunk, memory.left.size() - start));
            multiply(matrix, offset, &memory.left[start], count, group, memory);
            use(memory.logits.data(), &memory.left[start], count);
        }
    }

    void multiply(Packed Member::*matrix, int offset, const std::size_t* words, int count, Group& group,
                  Memory& memory) const {
        const int size = count * (members_[0].*matrix).padded;
        group.bytes.reserve(count * head_);
        group.sums.reserve(count * head_);
        memory.logits.reserve(size);
        if (members_.size() > 1) memory.more_logits.reserve(size);
        float *logits = memory.logits.data(), *more = memory.more_logits.data();
        for (std::size_t m = 0; m < members_.size(); ++m) {
            for (int i = 0; i < count; ++i) {
                const float* hidden = &memory.features[m][words[i] * members_[m].encoder.outputs() + offset];
                for (int j = 0; j < head_; j += lanes) store(&group.sums[i * head_ + j], larger(load(hidden + j), all(0)));
            }
            quantize_rows(group.sums.data(), head_, count, head_, group.bytes.data(), group.rows.data());
            (members_[m].*matrix).multiply(group.rows.data(), count, m ? more : logits);
            // A running mean.
            const Floats old_share = all(m / (m + 1.0f)), new_share = all(1 / (m + 1.0f));
            for (int j = 0; m && j < size; j += lanes)
                store(logits + j, mul_add(load(logits + j), old_share, mul(load(more + j), new_share)));
        }
    }

    // Of the first `size` supertags, only those within the margin are sorted, and only the kept ones
    // are normalized.
    static void keep_best(const float* logits, int size, float top, float log_sum, const Job& job, std::size_t word,
                          Scratch<int>& kept) {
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
        const std::ptrdiff_t stride = members_[0].encoder.outputs();
        const int padded = round_up(length, block);
        std::vector<float> rows(summed_rows * padded);
        std::fill_n(out, static_cast<std::size_t>(length) * length, 0.0f);
        for (int start = 0; start < length; start += summed_rows) {
            const int count = std::min(summed_rows, length - start);
            const auto reach = [&](int r) { return direction > 0 ? length - start - r : start + r + 1; };
            for (int r = 0; r < count; ++r) {
                float* logits = &rows[r * padded];
                const int size = reach(r);
                for (int d = 0; d < size; d += block) std::fill_n(logits + d, block, -1e30f);
                for (std::size_t m = 0; m < members_.size(); ++m) {
                    const float *query = &memory.features[m][at + (start + r) * stride], *key = query + width;
                    for (int d = 0; d < size; ++d) {
                        const float by_distance = query[2 * width + std::min(d, distances_ - 1)];
                        const float logit = dot_product(query, key + direction * d * stride, width) * scale + by_distance;
                        logits[d] = (m ? logits[d] : 0) + logit * share;
                    }
                }
            }
            const LogSums sums(rows.data(), padded, count, [&](int r) { return round_up(reach(r), block); });
            for (int r = 0; r < count; ++r, out += length)
                for (int d = 0, size = reach(r); d < size; ++d)
                    out[start + r + direction * d] = (rows[r * padded + d] - sums.values[r]) * weight;
        }
    }

    int head_, pointer_, distances_, common_;
    std::vector<Member> members_;
};
