# cython: language_level=3, boundscheck=False, wraparound=False
"""The features of words as hashes, so that a saved model holds no text of its corpus."""

from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.string cimport string
from libcpp.vector cimport vector

import numpy as np


cdef int64_t _key(const string& text, size_t start, size_t end) noexcept:
    """spaCy's hash of strings, Appleby's MurmurHash64A with the seed 1, cut to fit an int64."""
    cdef uint64_t factor = 0xC6A4A7935BD1E995ULL, block
    cdef uint64_t state = 1 ^ ((end - start) * factor)
    cdef size_t size, n
    while start < end:
        size, block = min(<size_t> 8, end - start), 0
        for n in range(size):
            block |= <uint64_t> <unsigned char> text[start + n] << (8 * n)
        if size == 8:
            block *= factor
            block = (block ^ (block >> 47)) * factor
        state = (state ^ block) * factor
        start += size
    state = (state ^ (state >> 47)) * factor
    return (state ^ (state >> 47)) >> 1


cdef int _add_keys(str form, str shape, vector[int64_t]& keys) except -1:
    cdef string text = f"w:{form}".encode()
    keys.push_back(_key(text, 0, text.size()))
    text = f"s:{shape}".encode()
    keys.push_back(_key(text, 0, text.size()))
    text = f"<{form}>".encode()
    # Where each character starts, and the last one ends.
    cdef vector[size_t] at
    cdef size_t n, length = len(form)
    for n in range(text.size()):
        if (text[n] & 0xC0) != 0x80:
            at.push_back(n)
    at.push_back(text.size())
    for n in range(2, min(length, <size_t> 5) + 2):
        keys.push_back(_key(text, 0, at[n]))
        keys.push_back(_key(text, at[length + 2 - n], text.size()))
    for n in range(3, length + 1):
        keys.push_back(_key(text, at[n - 2], at[n + 1]))
    return 0


def feature_keys(str form not None, str shape not None):
    cdef vector[int64_t] keys
    _add_keys(form, shape, keys)
    return keys


cdef class FeatureRows:
    # Open addressing. A slot whose row is 0 is free.
    cdef vector[int64_t] keys, rows
    cdef size_t mask

    def __cinit__(self, const int64_t[:] keys not None):
        cdef size_t slot, row
        self.mask = 1
        while self.mask < 2 * <size_t> len(keys):
            self.mask = 2 * self.mask + 1
        self.keys.resize(self.mask + 1)
        self.rows.resize(self.mask + 1)
        for row in range(1, len(keys)):
            slot = self.slot(keys[row])
            self.keys[slot], self.rows[slot] = keys[row], row

    cdef size_t slot(self, int64_t key) noexcept:
        cdef size_t slot = key & self.mask
        while self.rows[slot] and self.keys[slot] != key:
            slot = (slot + 1) & self.mask
        return slot

    def find(self, words):
        cdef vector[int64_t] keys, rows, bounds
        cdef vector[float] scales
        cdef size_t n
        cdef int64_t row, others
        bounds.push_back(0)
        for form, shape in words:
            keys.clear()
            _add_keys(form, shape, keys)
            for n in range(keys.size()):
                row = self.rows[self.slot(keys[n])]
                if row or not n:
                    rows.push_back(row)
            others = rows.size() - bounds.back() - 1
            scales.push_back(1)
            if others:
                scales.resize(rows.size(), <float> (1 / sqrt(<double> others)))
            bounds.push_back(rows.size())
        return (
            _array(rows.data(), rows.size(), np.int64),
            _array(bounds.data(), bounds.size(), np.int64),
            _array(scales.data(), scales.size(), np.float32),
        )


cdef _array(const void* data, size_t count, dtype):
    cdef size_t size = count * np.dtype(dtype).itemsize
    return np.frombuffer(bytearray((<const char*> data)[:size] if size else b""), dtype=dtype)
