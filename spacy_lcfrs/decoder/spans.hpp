// The spans that phrases must respect: no phrase overlaps one, unless one of the two holds the other.
//
// Most items lack the first word of their phrase, which a rule further up holds. Whether such a
// phrase crosses a span depends on that word, so the item carries a demand on it up to that rule.
#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "search.hpp"

namespace lcfrs {

// The missing word must be at `least` or later, and in no span that ends at `ended` or earlier.
struct Demand {
    int least = 0, ended = 0;

    bool operator==(const Demand& other) const { return least == other.least && ended == other.ended; }
};

class Spans {
  public:
    void load(const Sentence& sentence) {
        is_empty_ = !sentence.span_count;
        if (is_empty_) return;
        around_.assign(sentence.length + 1, {});
        first_end_.assign(sentence.length, std::numeric_limits<int>::max());
        last_end_.assign(sentence.length + 1, 0);
        for (int i = 0; i < sentence.span_count; ++i) {
            const Span span{sentence.spans[3 * i + 1], sentence.spans[3 * i + 2]};
            if (span.end - span.start < 2) continue;
            for (int at = span.start; at < span.end; ++at) {
                first_end_[at] = std::min(first_end_[at], span.end);
                if (at > span.start) around_[at].push_back(span);
            }
            last_end_[span.end] = span.end;
        }
        for (int at = 1; at <= sentence.length; ++at) last_end_[at] = std::max(last_end_[at], last_end_[at - 1]);
    }

    bool empty() const { return is_empty_; }

    bool meets(const Demand& demand, int word) const {
        return is_empty_ || (word >= demand.least && first_end_[word] > demand.ended);
    }

    // Whether a rule's phrase may have these bounds. It adds to the demand on its missing word.
    bool allow(const Rule& rule, const std::vector<int>& bounds, Demand& demand) const {
        const int start = bounds.front();
        if (rule.has_phrase) {
            for (int bound : bounds) {
                for (const Span& span : around_[bound]) {
                    const bool is_inside = span.start <= start && bounds.back() <= span.end;
                    const bool lacks_one = rule.lacks_first_word && bound == start && span.start == start - 1;
                    if (!is_inside && !lacks_one) return false;
                    if (rule.lacks_first_word) demand.least = std::max(demand.least, span.start);
                }
            }
            if (rule.lacks_first_word) demand.ended = std::max(demand.ended, last_end_[start]);
        }
        return !rule.lacks_first_word || demand.least < start;
    }

  private:
    struct Span {
        int start, end;
    };
    bool is_empty_ = true;
    // For each position between two words, the spans that hold both.
    std::vector<std::vector<Span>> around_;
    // For each word, the first end of a span that holds it. For each position, the last end up to it.
    std::vector<int> first_end_, last_end_;
};

}  // namespace lcfrs
