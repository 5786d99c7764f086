# cython: language_level=3, cdivision=True, boundscheck=False, wraparound=False
"""What the scores say for and against each phrase, and the logistic model that weighs it.

Both are plain loops, so that a phrase gets the same value in any batch.
"""

from libc.math cimport expf, logf
from libc.stdint cimport int32_t, uint8_t
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    COLUMNS = 44
    # A word's candidates after these hold too little to matter.
    CANDIDATES = 5

FEATURES = COLUMNS
#: The columns that are functions of the first, which says by far the most.
MAIN = [0, 5, 40, 41, 42, 43]
# In nats: the most that one decision costs, and the cost past which a term of a sum is left out.
cdef float WORST = 14, FAINT = 7


cdef struct Word:
    # The first and the last word that its rule covers.
    int first, last
    # The costs of its supertag and of those two boundaries, and each as `spread` gives it.
    float cost[3]
    float shown[3]
    float tag


cdef inline float spread(float cost) noexcept nogil:
    """Tells the nearly certain from the certain. Always between about -1 and 1."""
    return (logf(0.004 + cost) + 2) * 0.3 if cost > 0 else -1.056


cdef inline float as_cost(float probability) noexcept nogil:
    return -logf(probability + 1e-4)


cdef inline float cost_of(float log_probability) noexcept nogil:
    return -log_probability if log_probability > -WORST else WORST


cdef float class_cost(const float[:, :] logits, int word, int chosen) noexcept nogil:
    cdef float own = logits[word, chosen], total = 0
    cdef Py_ssize_t n
    for n in range(logits.shape[1]):
        if logits[word, n] > own - FAINT:
            total += expf(logits[word, n] - own)
    return cost_of(-logf(total))


cdef class Piece:
    """The scores of a batch, and what they say of the words of one piece at a time."""

    cdef const int32_t[:, :] candidates, chosen
    cdef const float[:, :] log_probs, tag_logits, chain_logits
    cdef const float[::1] first, last
    cdef const int32_t[::1] label_sets
    cdef const uint8_t[::1] is_mark
    cdef float scale, mean
    cdef bint has_bounds
    cdef vector[Word] words
    # Where the piece starts among the words and among the pairs, and its number of words.
    cdef Py_ssize_t start, pairs, size

    def __init__(self, candidates, log_probs, first, last, weight, tag_logits, chain_logits,
                 chosen, label_sets, is_mark):
        self.candidates, self.log_probs, self.chosen = candidates, log_probs, chosen
        self.tag_logits, self.chain_logits = tag_logits, chain_logits
        self.label_sets, self.is_mark = label_sets, is_mark
        self.has_bounds = first is not None
        if self.has_bounds:
            self.first, self.last, self.scale = first, last, 1 / weight

    cdef inline float first_at(self, int word, int other) noexcept nogil:
        return self.first[self.pairs + word * self.size + other] * self.scale

    cdef inline float last_at(self, int word, int other) noexcept nogil:
        return self.last[self.pairs + word * self.size + other] * self.scale

    cdef int advance(self, int size) except -1 nogil:
        """Go on to the next piece."""
        cdef int n, rule, k
        cdef Word* word
        self.start, self.pairs = self.start + self.size, self.pairs + self.size * self.size
        self.size, self.mean = size, 0
        self.words.resize(size)
        for n in range(size):
            self.words[n].first = self.words[n].last = -1
        for n in range(size):
            rule = n
            while 0 <= rule < size and self.words[rule].first < 0:
                self.words[rule].first, rule = n, self.chosen[1, self.start + rule]
            rule = size - 1 - n
            while 0 <= rule < size and self.words[rule].last < 0:
                self.words[rule].last, rule = size - 1 - n, self.chosen[1, self.start + rule]
        for n in range(size):
            word = &self.words[n]
            word.cost[0], word.cost[1], word.cost[2] = WORST, 0, 0
            for k in range(self.candidates.shape[1]):
                if self.candidates[self.start + n, k] == self.chosen[0, self.start + n]:
                    word.cost[0] = cost_of(self.log_probs[self.start + n, k])
                    break
            if self.has_bounds:
                word.cost[1] = cost_of(self.first_at(n, word.first))
                word.cost[2] = cost_of(self.last_at(n, word.last))
            for k in range(3):
                word.shown[k] = spread(word.cost[k])
                self.mean += word.cost[k] / size
            k = self.chosen[2, self.start + n]
            word.tag = spread(class_cost(self.tag_logits, self.start + n, k))
        self.mean = spread(self.mean)
        return 0

    cdef float label_share(self, int word, int rule) noexcept nogil:
        """The probability that a word's supertag has the labels and the fan-out of `rule`."""
        cdef int wanted = self.label_sets[self.chosen[0, self.start + rule] + 1], k
        cdef float share = 0, score
        for k in range(min(CANDIDATES, self.candidates.shape[1])):
            score = self.log_probs[self.start + word, k]
            if not score > -FAINT:
                break
            if self.label_sets[self.candidates[self.start + word, k] + 1] == wanted:
                share += expf(score)
        return share

    cdef void describe_rule(self, int rule, float* row) noexcept nogil:
        """How many rules with these boundaries are expected, whichever word has them."""
        cdef int first = self.words[rule].first, last = self.words[rule].last, n
        cdef float own = self.label_share(rule, rule), labelled = 0, bare = 0, across = 0, score
        if self.has_bounds:
            for n in range(first, last + 1):
                if (score := self.first_at(n, first) + self.last_at(n, last)) > -FAINT:
                    score = expf(score)
                    bare += score
                    labelled += score * (own if n == rule else self.label_share(n, rule))
                # The rule of the next word reaches back into the phrase.
                if last + 1 < self.size and (score := self.first_at(last + 1, n)) > -FAINT:
                    across += expf(score)
        else:
            labelled, bare = own, 1
        row[0], row[1], row[2] = spread(as_cost(labelled)), spread(as_cost(bare)), labelled
        row[3], row[4] = spread(as_cost(own)), spread(across)

    cdef void describe(self, int start, int end, int rule, bint is_chain, float* row) noexcept nogil:
        cdef float total = 0, worst = 0, left = 0, right = 0, cost
        cdef int n, k
        cdef Word* word
        if is_chain:
            n = self.start + rule
            cost = class_cost(self.chain_logits, n, self.chosen[3, n])
            row[0], row[2], row[5], row[6] = spread(cost), expf(-cost), 1, spread(cost)
        else:
            self.describe_rule(rule, row)
        for k in range(3):
            row[7 + k] = self.words[rule].shown[k]
            row[10 + k] = self.words[start].shown[k]
            row[13 + k] = self.words[end - 1].shown[k]
            row[16 + k] = self.words[end].shown[k] if end < self.size else -1
        row[19] = self.words[start - 1].shown[0] if start else -1
        for n in range(start, end):
            word = &self.words[n]
            total += word.cost[0] + word.cost[1] + word.cost[2]
            worst = max(worst, word.cost[0])
            left = max(left, word.cost[1] if word.first == self.words[rule].first else 0)
            right = max(right, word.cost[2] if word.last == end - 1 else 0)
        row[20], row[21], row[22], row[23] = spread(total), spread(worst), spread(left), spread(right)
        row[24], row[25], row[26] = self.mean, self.words[start].tag, self.words[end - 1].tag
        row[27], row[28] = logf(end - start) - 1, logf(self.size) - 3
        row[29], row[30] = start == 0, end + 1 >= self.size
        row[31], row[32] = self.marks(start), self.marks(end - 1)
        row[33] = self.marks(end) if end < self.size else 1

    cdef inline bint marks(self, int word) noexcept nogil:
        return self.is_mark[self.chosen[2, self.start + word]]


def describe(Piece piece, const int32_t[::1] lengths, const uint8_t[::1] is_fallback,
             const int32_t[:, :] blocks, const int32_t[::1] label_counts):
    cdef Py_ssize_t block, phrases = 0
    for block in range(blocks.shape[1]):
        phrases += not blocks[2, block]
    found = np.zeros((phrases, COLUMNS), dtype=np.float32)
    cdef float[:, ::1] rows = found
    cdef vector[int] ends
    cdef Py_ssize_t number = -1, root = 0, reached = -1, parent
    cdef int start, end, word, count
    cdef float* row
    with nogil:
        ends.resize(rows.shape[0])
        for block in range(blocks.shape[1]):
            if blocks[2, block]:
                continue
            number += 1
            start, word = blocks[0, block], blocks[4, block]
            ends[number] = end = blocks[1, block + blocks[3, block] - 1]
            row = &rows[number, 0]
            row[39] = -1
            if blocks[5, block] < 0:
                root = number
                continue
            while word >= piece.start + piece.size:
                reached += 1
                piece.advance(lengths[reached])
            count = label_counts[piece.chosen[0, word] + 1]
            piece.describe(
                start - piece.start, end - piece.start, word - piece.start,
                blocks[5, block] >= count, row,
            )
            parent = root + blocks[6, block]
            row[34], row[35], row[36] = blocks[3, block] > 1, is_fallback[reached], count > 1
            row[37], row[38] = ends[parent] == end, rows[parent, 0]
            rows[parent, 39] = max(rows[parent, 39], row[0])
            row[40], row[41] = max(row[0] + 0.9, 0), max(row[0] + 0.6, 0)
            row[42], row[43] = max(row[0], 0), row[5] * row[0]
    return found


def estimate(const float[:, ::1] features, const float[::1] weights, const float[::1] biases):
    found = np.empty(len(features), dtype=np.float64)
    cdef double[::1] values = found
    cdef float value
    cdef Py_ssize_t n, column
    with nogil:
        for n in range(features.shape[0]):
            value = biases[n]
            for column in range(COLUMNS):
                value += features[n, column] * weights[column]
            values[n] = <int>(1000 / (1 + expf(-value)) + 0.5) / 1000.0 if value == value else 0
    return found
