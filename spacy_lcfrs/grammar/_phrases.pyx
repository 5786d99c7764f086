# cython: language_level=3
"""Unlexicalizes whole batches, without a Python object for each node."""

from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

import numpy as np


cdef struct Phrase:
    int parent, depth, word, place
    int first_child, last_child, sister
    int first_block, last_block, blocks

cdef struct Block:
    int start, end, following

cdef struct Visit:
    int rule, received, phrase


cdef class _Sentence:
    cdef vector[Phrase] phrases
    cdef vector[Block] blocks
    cdef vector[int] homes, successors, numbers
    cdef vector[Visit] visits
    cdef const int32_t[:, :] rules
    cdef int offset

    cdef int add_chain(self, int parent, int word, int start, int count) except -1:
        cdef int place
        for place in range(start, start + count):
            self.phrases.push_back(
                Phrase(parent, self.phrases[parent].depth + 1, word, place, -1, -1, -1, -1, -1, 0)
            )
            parent = self.phrases.size() - 1
        return parent

    cdef int put(self, int word, int phrase) except -1:
        if word >= 0:
            self.homes[word] = self.add_chain(
                phrase, word, self.rules[word, 2], self.rules[word, 3]
            )
        return 0

    cdef int descend(self) except -1:
        """Make the phrases, and hand each word down to the one that it stands in."""
        cdef int size = len(self.rules), word, parent, slot, first, second, phrase
        cdef Visit visit
        self.phrases.assign(1, Phrase(-1, 0, 0, -1, -1, -1, -1, -1, -1, 0))
        self.homes.assign(size, -1)
        self.successors.assign(2 * size, -1)
        for word in range(size):
            parent, slot = self.rules[word, 0], self.rules[word, 1]
            if parent >= size or not 0 <= slot <= 1 or min(self.rules[word, 2], self.rules[word, 3]) < 0:
                raise ValueError("a rule of the derivation is out of range")
            if parent >= 0:
                self.successors[2 * parent + slot] = word
            else:
                self.visits.push_back(Visit(word, -1, 0))
        while not self.visits.empty():
            visit = self.visits.back()
            self.visits.pop_back()
            word = visit.rule
            phrase = self.add_chain(visit.phrase, word, 0, self.rules[word, 2])
            first, second = self.successors[2 * word], self.successors[2 * word + 1]
            if self.rules[word, 4] and second < 0:
                first, second = -1, first
            if first < 0:
                self.put(visit.received, phrase)
            else:
                self.visits.push_back(Visit(first, visit.received, phrase))
            if second < 0:
                self.put(word, phrase)
            else:
                self.visits.push_back(Visit(second, word, phrase))
        return 0

    cdef int open_block(self, int number, int word) except -1:
        cdef Phrase* phrase = &self.phrases[number]
        cdef Phrase* parent
        cdef int block = self.blocks.size()
        self.blocks.push_back(Block(word, len(self.rules), -1))
        if phrase.blocks:
            self.blocks[phrase.last_block].following = block
        else:
            phrase.first_block = block
            if number:
                parent = &self.phrases[phrase.parent]
                if parent.first_child < 0:
                    parent.first_child = number
                else:
                    self.phrases[parent.last_child].sister = number
                parent.last_child = number
        phrase.last_block = block
        phrase.blocks += 1
        return 0

    cdef int find_blocks(self) except -1:
        """Blocks end and start only on the path from a word to the next."""
        cdef int word, left = 0, right
        self.blocks.clear()
        self.open_block(0, 0)
        for word in range(len(self.rules)):
            right = self.homes[word]
            if right < 0:
                raise ValueError("the rules of the derivation do not form a tree")
            while left != right:
                if self.phrases[left].depth >= self.phrases[right].depth:
                    self.blocks[self.phrases[left].last_block].end = word
                    left = self.phrases[left].parent
                else:
                    self.open_block(right, word)
                    right = self.phrases[right].parent
            left = self.homes[word]
        return 0

    cdef int write(self, vector[int32_t]& rows, vector[int32_t]& homes) except -1:
        cdef int number = 0, count = 0, block, nth
        cdef Phrase* phrase
        self.numbers.resize(self.phrases.size())
        while number >= 0:
            phrase = &self.phrases[number]
            self.numbers[number] = count
            count += 1
            block = phrase.first_block
            for nth in range(phrase.blocks):
                rows.push_back(self.offset + self.blocks[block].start)
                rows.push_back(self.offset + self.blocks[block].end)
                rows.push_back(nth)
                rows.push_back(phrase.blocks)
                rows.push_back(self.offset + phrase.word)
                rows.push_back(phrase.place)
                rows.push_back(self.numbers[phrase.parent] if number else -1)
                block = self.blocks[block].following
            if phrase.first_child >= 0:
                number = phrase.first_child
                continue
            while number >= 0 and self.phrases[number].sister < 0:
                number = self.phrases[number].parent
            if number >= 0:
                number = self.phrases[number].sister
        for number in self.homes:
            homes.push_back(self.numbers[number])
        return 0


cdef _array(vector[int32_t]& values):
    data = PyByteArray_FromStringAndSize(<char*> values.data(), values.size() * sizeof(int32_t))
    return np.frombuffer(data, np.int32)


def find_phrases(const int32_t[:] lengths, const int32_t[:, :] rules):
    cdef _Sentence sentence = _Sentence()
    cdef vector[int32_t] rows, homes
    cdef Py_ssize_t n, total = 0
    cdef int length, shortest = 1
    for n in range(lengths.shape[0]):
        total, shortest = total + lengths[n], min(shortest, lengths[n])
    if rules.shape[1] != 5 or total != len(rules) or shortest < 1:
        raise ValueError("the lengths do not fit the rules")
    for n in range(lengths.shape[0]):
        length = lengths[n]
        sentence.rules = rules[sentence.offset : sentence.offset + length]
        sentence.descend()
        sentence.find_blocks()
        sentence.write(rows, homes)
        sentence.offset += length
    return _array(rows).reshape(-1, 7), _array(homes)
