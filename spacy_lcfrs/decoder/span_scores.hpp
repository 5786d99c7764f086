// The score of a rule's nonterminal over the span from its first word to its last.
#pragma once

#include <algorithm>

#include "search.hpp"

namespace lcfrs {

// Minus the logarithm of the sigmoid, to within 0.076. A parabola joins its two straight ends,
// since the C library's exp and log round differently from one system to the next.
inline float surprise(float logit) {
    constexpr float BEND = 2.7725887f;
    if (logit >= BEND) return 0;
    return logit <= -BEND ? -logit : (BEND - logit) * (BEND - logit) / (4 * BEND);
}

// A network with one hidden layer, which is run only for the spans that the search reaches.
inline float span_cost(const Sentence& sentence, int supertag, int first, int last) {
    const std::size_t width = sentence.span_width;
    const float* start = sentence.span_ends + 2 * width * first;
    const float* end = sentence.span_ends + 2 * width * last + width;
    const float* weights = sentence.span_vectors + (width + 1) * supertag;
    float sums[8] = {};
    for (std::size_t i = 0; i < width; i += 8)
        for (int lane = 0; lane < 8; ++lane)
            sums[lane] += std::max(start[i + lane] + end[i + lane], 0.0f) * weights[i + lane];
    float logit = weights[width];
    for (float sum : sums) logit += sum;
    return sentence.span_weight * surprise(logit);
}

}  // namespace lcfrs
