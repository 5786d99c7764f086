# cython: language_level=3
"""Chooses the classes of words and names the phrases of a batch. `_classes.pyi` describes it."""

cimport cython
from libc.stdint cimport int32_t, uint8_t

import numpy as np


@cython.boundscheck(False)
@cython.wraparound(False)
cdef inline int _highest(const float[:, :] logits, Py_ssize_t row) noexcept nogil:
    cdef Py_ssize_t n, size = logits.shape[1]
    cdef float a = logits[row, size - 1], b = a, c = a, d = a
    # Four at a time, and without a branch.
    for n in range(0, size - 3, 4):
        a, b = max(logits[row, n], a), max(logits[row, n + 1], b)
        c, d = max(logits[row, n + 2], c), max(logits[row, n + 3], d)
    for n in range(size - size % 4, size):
        a = max(logits[row, n], a)
    a = max(a, b, c, d)
    for n in range(size):
        if logits[row, n] == a:
            return n
    return 0


@cython.final
cdef class _Names:
    cdef const int32_t[::1] sizes
    cdef const int32_t[:, ::1] numbers

    def __cinit__(self, table):
        self.sizes, self.numbers = table.sizes, table.numbers


@cython.final
cdef class _Functions:
    cdef const Py_ssize_t[::1] groups, bounds, allowed
    cdef const int32_t[::1] sizes
    cdef const int32_t[:, ::1] numbers

    def __cinit__(self, labels):
        self.groups, self.bounds, self.allowed = labels.groups, labels.bounds, labels.allowed
        self.sizes, self.numbers = labels.table.sizes, labels.table.numbers

    cdef check(self, const float[:, :] logits, Py_ssize_t words):
        if words and (logits.shape[0] != words or logits.shape[1] != self.sizes.shape[0]):
            raise ValueError("each word needs a score for each function")

    @cython.boundscheck(False)
    cdef int best(self, const float[:, :] logits, Py_ssize_t row, int chain) noexcept nogil:
        """The best class that goes with a chain of labels."""
        cdef Py_ssize_t at, first = self.bounds[self.groups[chain]], best = self.allowed[first]
        cdef Py_ssize_t last = self.bounds[self.groups[chain] + 1]
        cdef float highest = logits[row, best] if last - first > 1 else 0
        for at in range(first + 1, last):
            if logits[row, self.allowed[at]] > highest:
                best, highest = self.allowed[at], logits[row, self.allowed[at]]
        return best


cdef class Labeller:
    cdef _Names supertags, chains
    cdef _Functions of_words, of_phrases
    cdef const uint8_t[::1] swapped
    cdef int none, root

    def __cinit__(self, inventory):
        self.supertags, self.chains = _Names(inventory.supertag_labels), _Names(inventory.chain_labels)
        self.of_words = _Functions(inventory.word_functions)
        self.of_phrases = _Functions(inventory.phrase_functions)
        self.swapped = inventory.swapped.view(np.uint8)
        self.none, self.root = inventory.NONE, inventory.ROOT

    @cython.boundscheck(False)
    def choose(self, const float[:, :] tags, const float[:, :] chains, const float[:, :] functions):
        cdef Py_ssize_t word, count = tags.shape[0]
        if chains.shape[0] != count or not (tags.shape[1] and 0 < chains.shape[1] <= len(self.chains.sizes)):
            raise ValueError("each word needs scores for tags and for chains")
        self.of_words.check(functions, count)
        found = np.empty((3, count), dtype=np.int32)
        cdef int32_t[:, ::1] out = found
        with nogil:
            for word in range(count):
                out[0, word], out[1, word] = _highest(tags, word), _highest(chains, word)
                out[2, word] = self.of_words.best(functions, word, out[1, word])
        return found[0], found[1], found[2]

    def rules(self, const int32_t[:] supertags, const int32_t[:] parents, const int32_t[:] slots,
              const int32_t[:] chains):
        found = np.empty((supertags.shape[0], 5), dtype=np.int32)
        cdef int32_t[:, ::1] out = found
        cdef Py_ssize_t word
        for word in range(supertags.shape[0]):
            out[word, 0], out[word, 1] = parents[word], slots[word]
            out[word, 2], out[word, 3] = self.supertags.sizes[supertags[word]], self.chains.sizes[chains[word]]
            out[word, 4] = self.swapped[supertags[word]]
        return found

    def name(self, const int32_t[:] words, const int32_t[:] places, const int32_t[:] supertags,
             const int32_t[:] chains, const int32_t[:] functions, const float[:, :] logits):
        cdef Py_ssize_t block, word, count = words.shape[0]
        cdef int place, own, chosen
        self.of_phrases.check(logits, supertags.shape[0])
        found, roots = np.empty(2 * count + supertags.shape[0], dtype=np.int32), []
        cdef int32_t[::1] out = found
        for block in range(count):
            word, place = words[block], places[block]
            own = self.supertags.sizes[supertags[word]]
            if place < 0:
                out[block], out[count + block] = self.root, self.none
                roots.append(block)
            elif place < own:
                chosen = self.of_phrases.best(logits, word, supertags[word])
                out[block] = self.supertags.numbers[supertags[word], place]
                out[count + block] = self.of_phrases.numbers[chosen, place]
            else:
                out[block] = self.chains.numbers[chains[word], place - own]
                out[count + block] = self.of_words.numbers[functions[word], place - own]
        for word in range(supertags.shape[0]):
            chosen = functions[word]
            out[2 * count + word] = self.of_words.numbers[chosen, self.of_words.sizes[chosen] - 1]
        return found[:count], found[count : 2 * count], found[2 * count :], np.array(roots, np.intp)
