// What is tried on a sentence: the exact search, greedier ones, and at last a tree of pieces.
#include "search.hpp"

#include "chart.hpp"

namespace lcfrs {
namespace {

// The bonus for each word covered, in each attempt.
constexpr float BONUSES[] = {0.0f, 0.5f, 4.0f};
// A short sentence has the budget of one of this length.
constexpr int SHORT = 20;
// What a fallback pays for each piece, and for each word that is in none.
constexpr float PIECE_COST = 3, BARE_COST = 4;
// One call of `work` ends with the sentence that brings it to this many words.
constexpr int STEP_WORDS = 2000;

Derivation empty_derivation(int length) {
    Derivation derivation;
    derivation.rules.assign(3 * std::size_t(length), -1);
    for (std::size_t slot = 2; slot < derivation.rules.size(); slot += 3) derivation.rules[slot] = 0;
    return derivation;
}

// Writes the rules of an edge and of all below it.
void trace(const Chart& chart, int top, int parent, Derivation& derivation) {
    auto rule_of = [&](int edge) {
        return &derivation.rules[3 * std::size_t(chart.candidates[chart.edges[edge].candidate].word)];
    };
    rule_of(top)[1] = parent;
    for (std::vector<int> pending{top}; !pending.empty();) {
        const Chart::Edge& edge = chart.edges[pending.back()];
        const Chart::Candidate& candidate = chart.candidates[edge.candidate];
        rule_of(pending.back())[0] = candidate.supertag;
        pending.pop_back();
        for (int slot = 0; slot < candidate.rule->arity; ++slot) {
            std::int32_t* successor = rule_of(edge.successors[slot]);
            successor[1] = candidate.word, successor[2] = slot;
            pending.push_back(edge.successors[slot]);
        }
    }
}

// The cheapest row of gapless items and bare words. An item that lacks its first word takes the
// word before it, which becomes its parent and has no supertag.
Derivation join_pieces(const Chart& chart, int length) {
    std::vector<std::vector<int>> ending(length + 1);
    for (std::size_t i = 0; i < chart.edges.size(); ++i) {
        const Chart::Item& item = chart.items[chart.edges[i].item];
        if (item.size == 2) ending[chart.bounds(item)[1]].push_back(int(i));
    }
    struct Step {
        float cost;
        int start, edge;
    };
    auto lacks_first = [&](int edge) { return chart.candidates[chart.edges[edge].candidate].rule->lacks_first_word; };
    std::vector<Step> steps{{0, 0, -1}};
    for (int end = 1; end <= length; ++end) {
        Step best{steps.back().cost + BARE_COST, end - 1, -1};
        for (int edge : ending[end]) {
            const Chart::Item& item = chart.items[chart.edges[edge].item];
            const int start = chart.bounds(item)[0] - lacks_first(edge);
            if (start < 0 || !chart.spans.meets(item.demand, start)) continue;
            const float cost = steps[start].cost + chart.edges[edge].cost + PIECE_COST;
            if (cost < best.cost) best = {cost, start, edge};
        }
        steps.push_back(best);
    }
    Derivation derivation = empty_derivation(length);
    for (int end = length; end > 0; end = steps[end].start) {
        const Step& step = steps[end];
        if (step.edge >= 0) trace(chart, step.edge, lacks_first(step.edge) ? step.start : -1, derivation);
    }
    derivation.score = chart.best_score() - steps.back().cost;
    derivation.is_fallback = true;
    return derivation;
}

std::vector<Derivation> parse(Chart& chart, const Job& job, const Sentence& sentence) {
    const double allowed = double(job.budget) * std::max(sentence.length, SHORT) * job.n_best;
    // The chart numbers what it holds with ints.
    const auto budget = std::int64_t(std::min(allowed, 1e8));
    chart.load(*job.grammar, sentence);
    std::vector<Derivation> found;
    for (float bonus : BONUSES) {
        const bool is_done = chart.search(job.n_best, budget, bonus);
        if (chart.goals.size() > found.size()) {
            found.clear();
            for (int goal : chart.goals) {
                found.push_back(empty_derivation(sentence.length));
                trace(chart, goal, -1, found.back());
                found.back().score = chart.best_score() - chart.edges[goal].cost;
            }
        }
        if (is_done) break;
    }
    if (found.empty()) found.push_back(join_pieces(chart, sentence.length));
    std::stable_sort(found.begin(), found.end(), [](const auto& a, const auto& b) { return a.score > b.score; });
    return found;
}

}  // namespace

void Grammar::add(Rule rule) {
    int blocks[3] = {0, 0, 0};
    int before = GAP;
    for (int symbol : rule.symbols) {
        if (before != GAP && symbol != GAP) {
            // The end of the block before this one, and the start of this one.
            const int end = 2 * blocks[before] - 1, start = 2 * blocks[symbol];
            if (symbol == WORD) rule.at_word[before - 1] = end;
            else if (before == WORD) rule.at_word[symbol - 1] = start;
            else if (before != symbol) rule.at_partner[before - 1] = end, rule.at_partner[symbol - 1] = start;
        }
        if (symbol != GAP) ++blocks[symbol];
        before = symbol;
    }
    nonterminals = std::max({nonterminals, rule.lhs + 1, rule.rhs[0] + 1, rule.rhs[1] + 1});
    rules.push_back(std::move(rule));
}

bool Job::work() {
    Chart chart;
    for (int words = 0; words < STEP_WORDS;) {
        const std::size_t number = next++;
        if (number >= sentences.size()) return false;
        results[number] = parse(chart, *this, sentences[number]);
        words += sentences[number].length;
    }
    return true;
}

}  // namespace lcfrs
