// A* over the items of one sentence. An item is a nonterminal and the blocks that it covers.
//
// Each score is turned into a cost by taking it from the best score of its word. No cost is then
// negative, 0 is an admissible estimate of the rest, and the first complete item is the best.
#pragma once

#include <algorithm>
#include <limits>
#include <utility>

#include "agenda.hpp"
#include "search.hpp"
#include "span_scores.hpp"
#include "spans.hpp"
#include "table.hpp"

namespace lcfrs {

constexpr float INFINITE = std::numeric_limits<float>::infinity();

class Chart {
  public:
    // A supertag at a word.
    struct Candidate {
        const Rule* rule;
        int supertag, word;
        float cost;
    };
    struct Item {
        int nonterminal, bounds, size;  // its `size` bounds start at `bounds` in the pool
        int words, finished;
        float best;  // the lowest cost so far
        Demand demand;
    };
    // One way to derive an item.
    struct Edge {
        int item, candidate, successors[2];
        float cost;
    };

    std::vector<Candidate> candidates;
    std::vector<Item> items;
    std::vector<Edge> edges;
    Spans spans;
    std::vector<int> goals;  // edges, in the order in which they were found

    void load(const Grammar& grammar, const Sentence& sentence);
    // Looks for `n_best` goals, and says whether the budget sufficed. `bonus` is taken off the
    // priority for each word that an item covers; with 0 the goals are the best ones.
    bool search(int n_best, std::int64_t budget, float bonus);

    const int* bounds(const Item& item) const { return &pool_[item.bounds]; }
    // The score from which costs are counted.
    double best_score() const { return best_score_; }

  private:
    // A place for a nonterminal among the successors of a candidate.
    struct Use {
        int nonterminal, bound, candidate, slot;
    };
    struct Waiting {
        int edge, next;
    };

    Sentence sentence_{};
    double best_score_ = 0;
    std::vector<float> best_first_, best_last_;
    // Uses that touch the word are listed by the position of that bound, others by nonterminal.
    std::vector<std::vector<Use>> by_position_, by_nonterminal_;
    std::vector<Use> matches_;
    std::vector<int> pool_, made_;
    Table known_, meetings_;
    std::vector<Waiting> waiting_;
    Agenda agenda_;
    int n_best_ = 1;
    float bonus_ = 0;
    std::int64_t pairings_ = 0;

    bool fits(const Use& use, const int* own) const;
    bool compose(const Candidate& candidate, int first, int second);
    bool respects(const Candidate& candidate, int first, int second, Demand& demand) const;
    void derive(int candidate, int first, int second);
    void find_uses(const Item& item);
    void pair_up(const Use& use, int edge);
};

inline void Chart::load(const Grammar& grammar, const Sentence& sentence) {
    const std::size_t length = sentence.length;
    sentence_ = sentence;
    spans.load(sentence);
    by_position_.resize(std::max(by_position_.size(), length + 1));
    for (std::size_t i = 0; i <= length; ++i) by_position_[i].clear();
    by_nonterminal_.resize(grammar.nonterminals);
    for (auto& uses : by_nonterminal_) uses.clear();
    candidates.clear();
    best_first_.assign(length, 0);
    best_last_.assign(length, 0);
    best_score_ = 0;
    for (int word = 0; word < sentence.length; ++word) {
        const std::size_t row = std::size_t(word) * sentence.k;
        const float* scores = sentence.log_probs + row;
        const float best = *std::max_element(scores, scores + sentence.k);
        if (best == -INFINITE) continue;
        if (sentence.first) {
            const float *first = sentence.first + word * length, *last = sentence.last + word * length;
            best_first_[word] = *std::max_element(first, first + word + 1);
            best_last_[word] = *std::max_element(last + word, last + length);
        }
        best_score_ += double(best) + best_first_[word] + best_last_[word];
        for (int i = 0; i < sentence.k; ++i) {
            if (scores[i] == -INFINITE) continue;
            const int supertag = sentence.supertags[row + i], number = int(candidates.size());
            const Rule& rule = grammar.rules[supertag];
            candidates.push_back({&rule, supertag, word, best - scores[i]});
            for (int slot = 0; slot < rule.arity; ++slot) {
                const int bound = rule.at_word[slot];
                const Use use{rule.rhs[slot], bound, number, slot};
                if (bound == NO_BOUND) by_nonterminal_[use.nonterminal].push_back(use);
                else by_position_[bound % 2 ? word : word + 1].push_back(use);
            }
        }
    }
}

inline bool Chart::search(int n_best, std::int64_t budget, float bonus) {
    n_best_ = n_best, bonus_ = bonus, pairings_ = 0;
    items.clear(), edges.clear(), goals.clear(), pool_.clear(), waiting_.clear(), agenda_.clear();
    known_.clear(), meetings_.clear();
    for (std::size_t i = 0; i < candidates.size(); ++i)
        if (!candidates[i].rule->arity) derive(int(i), -1, -1);
    while (!agenda_.empty()) {
        if (pairings_ > budget) return false;
        const int number = agenda_.pop();
        Item& item = items[edges[number].item];
        if (item.finished >= n_best) continue;
        ++item.finished;
        if (candidates[edges[number].candidate].rule->is_start) goals.push_back(number);
        if (int(goals.size()) == n_best) break;
        find_uses(item);
        for (const Use& use : matches_) pair_up(use, number);
    }
    return true;
}

inline void Chart::find_uses(const Item& item) {
    const int* own = bounds(item);
    matches_.clear();
    for (int bound = 0; bound < item.size; ++bound)
        for (const Use& use : by_position_[own[bound]])
            if (use.nonterminal == item.nonterminal && use.bound == bound && fits(use, own))
                matches_.push_back(use);
    for (const Use& use : by_nonterminal_[item.nonterminal])
        if (fits(use, own)) matches_.push_back(use);
    pairings_ += 1 + by_nonterminal_[item.nonterminal].size() / 8;
}

// Whether blocks lie as the composition wants them around the word, whatever the partner.
inline bool Chart::fits(const Use& use, const int* own) const {
    const Candidate& candidate = candidates[use.candidate];
    const int word[2] = {candidate.word, candidate.word + 1};
    int reached = 0;
    bool must_touch = candidate.rule->is_start;
    for (int symbol : candidate.rule->symbols) {
        if (symbol != WORD && symbol != use.slot + 1) {
            ++reached, must_touch = false;
            continue;
        }
        const int* block = symbol == WORD ? word : std::exchange(own, own + 2);
        if (must_touch ? block[0] != reached : block[0] < reached) return false;
        reached = block[1], must_touch = true;
    }
    if (candidate.rule->is_start && must_touch) return reached == sentence_.length;
    return reached <= sentence_.length;
}

// Edges wait for partners under their candidate, and the position at which the two must meet.
inline void Chart::pair_up(const Use& use, int edge) {
    const Rule& rule = *candidates[use.candidate].rule;
    if (rule.arity == 1) return derive(use.candidate, edge, -1);
    const int bound = rule.at_partner[use.slot];
    const std::uint64_t position = bound == NO_BOUND ? 0 : bounds(items[edges[edge].item])[bound];
    int& found = meetings_.find(std::uint64_t(use.candidate) << 32 | position);
    if (found == Table::NEW) {
        // The heads of the lists of both slots.
        found = int(waiting_.size());
        waiting_.push_back({-1, -1}), waiting_.push_back({-1, -1});
    }
    const int own = found + use.slot, other = found + 1 - use.slot;
    waiting_.push_back({edge, waiting_[own].next});
    waiting_[own].next = int(waiting_.size()) - 1;
    ++pairings_;
    for (int at = waiting_[other].next; at >= 0; at = waiting_[at].next) {
        const int partner = waiting_[at].edge;
        derive(use.candidate, use.slot ? partner : edge, use.slot ? edge : partner);
    }
}

// Puts the bounds of the new item into `made_`, if the successors fit together.
inline bool Chart::compose(const Candidate& candidate, int first, int second) {
    const int word[2] = {candidate.word, candidate.word + 1};
    const int* next[3] = {word, first < 0 ? nullptr : bounds(items[edges[first].item]),
                          second < 0 ? nullptr : bounds(items[edges[second].item])};
    made_.clear();
    int reached = -1;
    bool opens = true;
    for (int symbol : candidate.rule->symbols) {
        if (symbol == GAP) {
            made_.push_back(reached), opens = true;
            continue;
        }
        const int* block = std::exchange(next[symbol], next[symbol] + 2);
        if (opens ? block[0] <= reached : block[0] != reached) return false;
        if (opens) made_.push_back(block[0]);
        reached = block[1], opens = false;
    }
    made_.push_back(reached);
    return true;
}

// A rule hands its own word to its second successor, or to its only one if it is swapped, and the
// word that it lacks to the other.
inline bool Chart::respects(const Candidate& candidate, int first, int second, Demand& demand) const {
    if (candidate.rule->is_swapped) std::swap(first, second);
    if (second >= 0 && !spans.meets(items[edges[second].item].demand, candidate.word)) return false;
    if (first >= 0) demand = items[edges[first].item].demand;
    return spans.allow(*candidate.rule, made_, demand);
}

inline void Chart::derive(int number, int first, int second) {
    ++pairings_;
    const Candidate& candidate = candidates[number];
    if (!compose(candidate, first, second)) return;
    Demand demand;
    if (!spans.empty() && !respects(candidate, first, second, demand)) return;
    float cost = candidate.cost;
    int words = 1;
    for (int successor : {first, second})
        if (successor >= 0) cost += edges[successor].cost, words += items[edges[successor].item].words;
    if (candidate.rule->is_start && words < sentence_.length) return;
    if (sentence_.first) {
        const std::size_t row = std::size_t(candidate.word) * sentence_.length;
        cost += best_first_[candidate.word] - sentence_.first[row + made_.front()];
        cost += best_last_[candidate.word] - sentence_.last[row + made_.back() - 1];
    }
    if (sentence_.span_ends)
        cost += span_cost(sentence_, candidate.supertag, made_.front(), made_.back() - 1);
    if (!(cost < INFINITE)) return;

    const int lhs = candidate.rule->lhs;
    std::uint64_t hash = mix(0, lhs + 1);
    for (int bound : made_) hash = mix(hash, bound);
    int& found = known_.find(hash, [&](int other) {
        if (items[other].nonterminal != lhs || !(items[other].demand == demand)) return false;
        const int* theirs = bounds(items[other]);
        return std::all_of(made_.begin(), made_.end(), [&](int bound) { return bound == *theirs++; });
    });
    if (found == Table::NEW) {
        found = int(items.size());
        items.push_back({lhs, int(pool_.size()), int(made_.size()), words, 0, INFINITE, demand});
        for (int bound : made_) pool_.push_back(bound);
    }
    Item& item = items[found];
    if (item.finished >= n_best_ || (n_best_ == 1 && cost >= item.best)) return;
    item.best = std::min(item.best, cost);
    edges.push_back({found, number, {first, second}, cost});
    agenda_.push(cost - bonus_ * words, int(edges.size()) - 1);
}

}  // namespace lcfrs
