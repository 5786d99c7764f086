// Finds the best derivations of sentences from the scores of their supertags.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace lcfrs {

// In a composition: the rule's word, the next block of a successor (1 and 2), and a gap.
constexpr int WORD = 0, GAP = 3;

// The start or the end of one of an item's blocks, as an index into its bounds; or none.
constexpr int NO_BOUND = -1;

struct Rule {
    int lhs = 0, arity = 0, rhs[2] = {-1, -1};
    std::vector<int> symbols;
    bool is_start = false, lacks_first_word = false, has_phrase = false, is_swapped = false;
    // For each successor, the bound at which it touches the word, and the other successor.
    int at_word[2] = {NO_BOUND, NO_BOUND}, at_partner[2] = {NO_BOUND, NO_BOUND};
};

struct Grammar {
    std::vector<Rule> rules;
    int nonterminals = 0;

    void add(Rule rule);
};

// One sentence's rows of the arrays that scores.py describes. All from `first` on may be null.
struct Sentence {
    int length, k;
    const std::int32_t* supertags;
    const float *log_probs, *first, *last;
    const std::int32_t* spans;
    int span_count;
    const float *span_ends, *span_vectors;
    int span_width;
    float span_weight;
};

struct Derivation {
    // For each word: its supertag or -1, the word of the rule above or -1, and its slot there.
    std::vector<std::int32_t> rules;
    double score = 0;
    bool is_fallback = false;
};

// A batch. Any number of threads may work on one, and the results do not depend on how many.
struct Job {
    const Grammar* grammar = nullptr;
    int n_best = 1;
    std::int64_t budget = 0;  // pairings for each word and each of the n best
    std::vector<Sentence> sentences;
    std::vector<std::vector<Derivation>> results;  // as many as there are sentences
    std::atomic<std::size_t> next{0};

    // Searches a few sentences, and says whether any may be left.
    bool work();
};

}  // namespace lcfrs
