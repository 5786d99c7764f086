# cython: language_level=3
"""A hash table that keeps the newest token of each slot."""

from libc.stdint cimport uint8_t, uint64_t
from libcpp.vector cimport vector

from spacy.attrs import ORTH, SENT_START, SPACY

cdef list _COLUMNS = [int(ORTH), int(SPACY), int(SENT_START)]
cdef enum:
    SLOTS = 1 << 17


cdef class TokenTable:
    # A key is twice the id of a string, which is the same in every vocabulary, plus one for a space.
    cdef vector[uint64_t] keys
    cdef vector[uint8_t] traits
    cdef list texts
    cdef object traits_of
    cdef int stop, marked, unspaced

    def __cinit__(self, traits_of, int stop, int marked, int unspaced):
        self.keys.resize(SLOTS)
        self.traits.resize(SLOTS)
        self.texts, self.traits_of = [None] * SLOTS, traits_of
        self.stop, self.marked, self.unspaced = stop, marked, unspaced

    def read(self, doc):
        cdef const uint64_t[:, ::1] tokens = doc.to_array(_COLUMNS)
        cdef list texts = []
        cdef Py_ssize_t i, slot, last = tokens.shape[0] - 1
        cdef uint64_t key
        cdef int own, traits = 0
        for i in range(last + 1):
            key = 2 * tokens[i, 0] + tokens[i, 1]
            slot = key % SLOTS
            if self.keys[slot] != key:
                word = doc.vocab.strings[tokens[i, 0]]
                own, text = self.traits_of(word), word + " " if tokens[i, 1] else word
                # No Python code runs from here to the last use of the slot, so no other thread does.
                self.keys[slot], self.traits[slot], self.texts[slot] = key, own, text
            own = self.traits[slot]
            texts.append(self.texts[slot])
            # The first token starts a sentence anyway, and after the last one none starts.
            traits |= own & ~self.stop if i == last else own
            traits |= (self.marked if i and tokens[i, 2] else 0) | (0 if tokens[i, 1] else self.unspaced)
        return texts, traits
