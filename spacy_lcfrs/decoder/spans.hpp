// Runs the span scorer on the spans that the search visits.
#pragma once

#include <algorithm>
#include <cmath>

#include "search.hpp"
#include "table.hpp"

// Where the loader can choose between versions of a function, one has wider vectors.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define LCFRS_VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define LCFRS_VECTORIZED
#endif

namespace lcfrs {

// Writes the logits of a span, and returns the logarithm of the sum of their exponentials.
LCFRS_VECTORIZED inline float score_span(const Grammar& grammar, const float* first,
                                         const float* last, int* active, float* hidden,
                                         float* __restrict logits) {
    const int classes = grammar.classes;
    const float* weights = grammar.span_weights.data();
    int count = 0;
    for (int i = 0; i < grammar.width; ++i) {
        active[count] = i * classes;
        hidden[count] = first[i] + last[i];
        count += hidden[count] > 0;
    }
    std::copy_n(weights + grammar.width * classes, classes, logits);
    for (int i = 0; i < count; ++i) {
        const float* __restrict row = weights + active[i];
        const float value = hidden[i];
        for (int c = 0; c < classes; ++c) logits[c] += value * row[c];
    }
    const float best = *std::max_element(logits, logits + classes);
    float sum = 0;
    for (int c = 0; c < classes; ++c)
        if (logits[c] > best - 12) sum += std::exp(logits[c] - best);
    return best + std::log(sum);
}

class SpanCosts {
  public:
    void reset(const Grammar& grammar, const Sentence& sentence) {
        grammar_ = &grammar;
        ends_ = grammar.classes ? sentence.ends : nullptr;
        if (!ends_) return;
        known_.clear();
        costs_.clear();
        active_.resize(grammar.width + 1);
        hidden_.resize(grammar.width + 1);
    }

    bool is_used() const { return ends_ != nullptr; }

    float cost(int first, int last, int span_class) {
        const std::size_t width = grammar_->width, size = grammar_->classes + 1;
        int& number = known_.find(std::uint64_t(first) << 32 | std::uint64_t(last));
        if (number == Table::NEW) {
            number = int(costs_.size() / size);
            costs_.resize(costs_.size() + size);
            float* row = &costs_[number * size];
            row[0] = score_span(*grammar_, ends_ + 2 * first * width, ends_ + (2 * last + 1) * width,
                                active_.data(), hidden_.data(), row + 1);
        }
        const float* row = &costs_[number * size];
        // In this order, a NaN from an overflow counts as no cost.
        return std::max(0.0f, grammar_->span_scale * (row[0] - row[1 + span_class]));
    }

  private:
    const Grammar* grammar_ = nullptr;
    const float* ends_ = nullptr;
    Table known_;
    std::vector<float> costs_, hidden_;
    std::vector<int> active_;
};

}  // namespace lcfrs
