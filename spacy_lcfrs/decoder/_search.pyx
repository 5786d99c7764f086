# cython: language_level=3
"""The binding of the search. It checks everything that the C++ relies on."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

import numpy as np


cdef extern from "search.hpp" namespace "lcfrs" nogil:
    const int WORD, GAP

    cdef cppclass Rule:
        int lhs, arity
        int rhs[2]
        vector[int] symbols
        bint is_start, lacks_first_word, has_phrase, is_swapped

    cdef cppclass NativeGrammar "lcfrs::Grammar":
        vector[Rule] rules
        void add(Rule rule) except +

    cdef struct Sentence:
        int length, k
        const int32_t* supertags
        const float* log_probs
        const float* first
        const float* last
        const int32_t* spans
        int span_count
        const float* span_ends
        const float* span_vectors
        int span_width
        float span_weight

    cdef cppclass Derivation:
        vector[int32_t] rules
        double score
        bint is_fallback

    cdef cppclass NativeJob "lcfrs::Job":
        const NativeGrammar* grammar
        int n_best
        int64_t budget
        vector[Sentence] sentences
        vector[vector[Derivation]] results
        bint work() except +


cdef class Grammar:
    cdef NativeGrammar native

    def __cinit__(self, supertags):
        cdef Rule rule
        numbers, fan_outs = {}, {}
        for supertag in supertags:
            symbols = [symbol for block in supertag.composition for symbol in (*block, GAP)][:-1]
            uses = [symbols.count(symbol) for symbol in range(1, len(supertag.rhs) + 1)]
            gaps = len(supertag.composition) - 1
            if (
                len(uses) > 2
                or not all([*uses, *supertag.composition])
                or symbols.count(WORD) != 1
                or len(symbols) != 1 + sum(uses) + gaps
                or symbols.count(GAP) != gaps
            ):
                raise ValueError(f"the composition does not fit the rule: {supertag!r}")
            for name, fan_out in zip([supertag.lhs, *supertag.rhs], [gaps + 1, *uses]):
                numbers.setdefault(name, len(numbers))
                if fan_outs.setdefault(name, fan_out) != fan_out:
                    raise ValueError(f"the nonterminal {name} has more than one fan-out")
            rule.lhs, rule.arity, rule.symbols = numbers[supertag.lhs], len(uses), symbols
            rule.rhs = [*[numbers[name] for name in supertag.rhs], -1, -1][:2]
            rule.is_start, rule.lacks_first_word = supertag.is_start, supertag.lacks_first_word
            rule.has_phrase, rule.is_swapped = bool(supertag.labels), supertag.swapped and len(uses) == 1
            self.native.add(rule)


cdef _checked(name, array, dtype, shape):
    array = np.ascontiguousarray(array, dtype=dtype)
    if array.shape != shape:
        raise ValueError(f"{name} has the shape {array.shape}, where {shape} is expected")
    return array


cdef const float* _finite(name, array) except? NULL:
    """The start of a `_checked` array, which may hold minus infinity, or NULL for None."""
    if array is None:
        return NULL
    cdef const float* values = <const float*> _start(array)
    cdef Py_ssize_t i, size = array.size
    cdef int faults = 0
    for i in range(size):
        faults |= not values[i] < INFINITY
    if faults:
        raise ValueError(f"{name} holds NaN or infinity")
    return values


cdef _spans(spans, lengths):
    """Each span once, in the order of the sentences."""
    spans = np.unique(_checked("spans", spans, np.int32, (len(spans), 3)), axis=0)
    numbers, starts, ends = spans.T
    if spans.min() < 0 or numbers[-1] >= len(lengths) or ((starts > ends) | (ends > lengths[numbers])).any():
        raise ValueError("a span lies outside its sentence")
    return np.ascontiguousarray(spans)


cdef const void* _start(array) except? NULL:
    """That of a contiguous array, which the caller keeps alive."""
    cdef Py_buffer buffer
    PyObject_GetBuffer(array, &buffer, PyBUF_SIMPLE)
    cdef const void* start = buffer.buf
    PyBuffer_Release(&buffer)
    return start


cdef class Job:
    cdef NativeJob native
    cdef tuple owned

    def __cinit__(self, Grammar grammar not None, scores, int n_best, int64_t budget):
        lengths = _checked("lengths", scores.lengths, np.int64, (len(scores.lengths),))
        cdef const int64_t* sizes = <const int64_t*> _start(lengths)
        cdef Py_ssize_t i, count = len(lengths), words = 0, pairs = 0
        cdef int faults = n_best < 1 or budget < 0
        for i in range(count):
            faults |= not 0 < sizes[i] < 2**24
            words, pairs = words + sizes[i], pairs + sizes[i] * sizes[i]
        if faults:
            raise ValueError("n_best, the budget or the length of a sentence is out of range")
        shape = (words, max(1, np.shape(scores.supertags)[-1]))
        supertags = _checked("supertags", scores.supertags, np.int32, shape)
        log_probs = _checked("log_probs", scores.log_probs, np.float32, shape)
        cdef const int32_t* ids = <const int32_t*> _start(supertags)
        cdef const float* values = _finite("log_probs", log_probs)
        cdef uint32_t known = grammar.native.rules.size()
        for i in range(<Py_ssize_t> supertags.size):
            faults |= (<uint32_t> ids[i] >= known) & (values[i] > -INFINITY)
        if faults:
            raise ValueError("a supertag is not one of the grammar's")
        first = last = None
        if scores.first is not None or scores.last is not None:
            first = _checked("first", scores.first, np.float32, (pairs,))
            last = _checked("last", scores.last, np.float32, first.shape)
        spans = None if scores.spans is None or not len(scores.spans) else _spans(scores.spans, lengths)
        ends = vectors = None
        width, weight = 0, 0.0
        if scores.span_ends is not None:
            width, weight = np.shape(scores.span_ends)[-1] // 2, scores.span_labels.weight
            if width < 1 or width % 8 or not weight >= 0:
                raise ValueError("the width or the weight of the span scores is out of range")
            ends = _checked("span_ends", scores.span_ends, np.float32, (shape[0], 2 * width))
            size = (grammar.native.rules.size(), width + 1)
            vectors = _checked("span_labels", scores.span_labels.vectors, np.float32, size)
        self.owned = (grammar, supertags, log_probs, first, last, spans, ends, vectors)
        self.native.grammar, self.native.n_best, self.native.budget = &grammar.native, n_best, budget
        if not len(lengths):
            return
        cdef Sentence sentence = Sentence(
            0, shape[1], ids, values, _finite("first", first), _finite("last", last), NULL, 0,
            _finite("span_ends", ends), _finite("span_labels", vectors), width, weight,
        )
        cdef size_t length
        for i in range(count):
            sentence.length = length = sizes[i]
            self.native.sentences.push_back(sentence)
            sentence.supertags += length * sentence.k
            sentence.log_probs += length * sentence.k
            if sentence.span_ends:
                sentence.span_ends += 2 * length * sentence.span_width
            if sentence.first:
                sentence.first += length * length
                sentence.last += length * length
        self.native.results.resize(len(lengths))
        cdef const int32_t[:, ::1] rows = spans
        cdef Py_ssize_t row
        for row in reversed(range(0 if spans is None else len(spans))):
            self.native.sentences[rows[row, 0]].spans = &rows[row, 0]
            self.native.sentences[rows[row, 0]].span_count += 1

    def work(self):
        cdef bint more
        with nogil:
            more = self.native.work()
        return more

    def results(self):
        cdef size_t number, nth, size = 0
        cdef Derivation* found
        sentences, scores, fallbacks = [], [], []
        for number in range(self.native.results.size()):
            size += self.native.results[number].size() * self.native.sentences[number].length
        rules = np.empty((size, 3), dtype=np.int32)
        cdef int32_t* out = <int32_t*> _start(rules)
        size = 0
        for number in range(self.native.results.size()):
            for nth in range(self.native.results[number].size()):
                found = &self.native.results[number][nth]
                memcpy(out + 3 * size, found.rules.data(), found.rules.size() * sizeof(int32_t))
                size += self.native.sentences[number].length
                sentences.append(number)
                scores.append(found.score)
                fallbacks.append(found.is_fallback)
        return (
            rules[:, 0],
            rules[:, 1],
            rules[:, 2],
            np.array(sentences, dtype=np.intp),
            np.array(scores, dtype=np.float64),
            np.array(fallbacks, dtype=bool),
        )
