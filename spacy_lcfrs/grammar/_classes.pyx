# cython: language_level=3
"""Chooses a class for each row of scores, looking only at those that the row may have."""

from libc.stdint cimport int32_t

import numpy as np


def best_allowed(const float[:, :] logits, const Py_ssize_t[::1] rows, const Py_ssize_t[::1] groups,
                 const Py_ssize_t[::1] bounds, const Py_ssize_t[::1] classes):
    found = np.empty(len(rows), dtype=np.int32)
    cdef int32_t[::1] view = found
    cdef Py_ssize_t n, row, at, first, last, best
    cdef float score, highest
    with nogil:
        for n in range(rows.shape[0]):
            row, first, last = rows[n], bounds[groups[n]], bounds[groups[n] + 1]
            best = classes[first]
            if last - first > 1:
                highest = logits[row, best]
                for at in range(first + 1, last):
                    score = logits[row, classes[at]]
                    if score > highest:
                        best, highest = classes[at], score
            view[n] = best
    return found
