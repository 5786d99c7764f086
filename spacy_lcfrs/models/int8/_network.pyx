# cython: language_level=3
"""The binding of the int8 network. It checks every shape that the C++ relies on."""

from libc.stdint cimport int32_t, int64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

import numpy as np


cdef extern from "network.hpp" namespace "lcfrs_int8" nogil:
    cdef struct Matrix:
        const float* weights
        const float* bias
        int outputs
        int inputs

    const int head_width

    cdef cppclass Weights:
        Matrix norm, project, supertags, words
        vector[Matrix] lstms, attention
        int attention_layer, pointer_size, distances

    cdef cppclass NativeJob "lcfrs_int8::Job":
        const float* vectors
        int k
        float margin, boundary_weight
        int32_t* supertags
        float* log_probs
        float* words
        float* first
        float* last
        void plan(const int64_t* lengths, size_t count) except +

    cdef cppclass NativeNetwork "lcfrs_int8::Network":
        bint work(NativeJob& job) except +

    int native_vector_bits "lcfrs_int8::vector_bits"()
    unique_ptr[NativeNetwork] make_network(const vector[Weights]& members, int bits) except +


#: The widths of the layers and heads must be multiples of this.
WIDTH_STEP = 16


def vector_bits():
    return native_vector_bits()


cdef Matrix _matrix(pair, outputs, inputs) except *:
    cdef const float[:, ::1] weights = pair[0]
    cdef const float[::1] bias = pair[1]
    if pair[0].shape != (outputs, inputs) or len(bias) != outputs or not outputs * inputs:
        raise ValueError(f"expected a matrix of {outputs} by {inputs}, not {pair[0].shape}")
    if not (np.isfinite(pair[0]).all() and np.isfinite(pair[1]).all()):
        raise ValueError("the model's weights hold NaN or infinity")
    return Matrix(&weights[0, 0], &bias[0], outputs, inputs)


cdef Matrix _norm(pair, size) except *:
    return _matrix((pair[0][:, None], pair[1]), size, 1)


cdef float* _floats(array) except NULL:
    cdef float[::1] flat = array.reshape(-1)
    return &flat[0]


cdef Weights _weights(member, like, int attention_layer, int pointer_size, int distances) except *:
    """The member must have the sizes of `like`."""
    cdef Weights weights
    norm, lstms, attention, project, supertags, words = member
    like_norm, like_lstms, _, _, like_supertags, like_words = like
    if not lstms or len(lstms) % 4:
        raise ValueError("each layer has four matrices")
    inputs, width, head = len(like_norm[0]), like_lstms[1][0].shape[1], like_supertags[0].shape[1]
    pointers = pointer_size - distances if pointer_size else 0
    if width % WIDTH_STEP or head % WIDTH_STEP or pointers % (2 * WIDTH_STEP):
        raise ValueError(f"int8 needs widths that are multiples of {WIDTH_STEP}")
    if pointers < 0 or distances < 1:
        raise ValueError("a head cannot have a negative size")
    weights.norm = _norm(norm, inputs)
    for n, pair in enumerate(lstms):
        columns = width if n % 2 else inputs if n < 4 else 2 * width
        weights.lstms.push_back(_matrix(pair, 4 * width, columns))
    if attention:
        heads = len(attention[3][0])
        weights.attention.push_back(_norm(attention[0], 2 * width))
        weights.attention.push_back(_matrix(attention[1], 3 * heads * head_width, 2 * width))
        weights.attention.push_back(_matrix(attention[2], 2 * width, heads * head_width))
        weights.attention.push_back(_matrix(attention[3], heads, 2 * distances + 1))
    weights.attention_layer = attention_layer
    columns = 4 * width if project[0].shape[1] > 2 * width else 2 * width
    weights.project = _matrix(project, 2 * (head + pointer_size), columns)
    weights.supertags = _matrix(supertags, len(like_supertags[0]), head)
    weights.words = _matrix(words, len(like_words[0]), head)
    weights.pointer_size, weights.distances = pointer_size, distances
    return weights


cdef class Network:
    cdef unique_ptr[NativeNetwork] native
    cdef int inputs, supertags, words, pointer_size

    def __cinit__(self, list members not None, int attention_layer, int pointer_size,
                  int distances, int bits):
        cdef vector[Weights] weights
        if not members:
            raise ValueError("there must be at least one network")
        for member in members:
            weights.push_back(_weights(member, members[0], attention_layer, pointer_size, distances))
        self.inputs = len(members) * weights[0].norm.outputs
        self.supertags, self.words = weights[0].supertags.outputs, weights[0].words.outputs
        self.pointer_size = pointer_size
        self.native = make_network(weights, bits)


cdef class Job:
    cdef NativeJob native
    cdef Network network
    cdef const float[:, ::1] vectors
    cdef tuple owned
    cdef readonly dict arrays

    def __cinit__(self, Network network not None, vectors, lengths, int k, float margin,
                  float boundary_weight):
        cdef const int64_t[::1] sizes = lengths
        self.network, self.vectors = network, vectors
        if not len(sizes) or lengths.min() < 1 or lengths.max() > 2**15 or k < 1:
            raise ValueError("k and the length of each sentence must be positive and in range")
        words = int(lengths.sum())
        if vectors.shape != (words, network.inputs):
            raise ValueError(f"expected {words} vectors of {network.inputs}, not {vectors.shape}")
        if not np.isfinite(np.einsum("ij,ij->i", vectors, vectors)).all():
            raise ValueError("the word vectors hold NaN or infinity")
        k = min(k, network.supertags)
        arrays = self.arrays = {
            "supertags": np.empty((words, k), dtype=np.int32),
            "log_probs": np.empty((words, k), dtype=np.float32),
            "words": np.empty((words, network.words), dtype=np.float32),
        }
        if network.pointer_size and boundary_weight:
            arrays["first"], arrays["last"] = np.empty((2, lengths @ lengths), dtype=np.float32)
            self.native.first, self.native.last = _floats(arrays["first"]), _floats(arrays["last"])
        self.owned = tuple(arrays.values())
        cdef int32_t[:, ::1] supertags = arrays["supertags"]
        self.native.supertags = &supertags[0, 0]
        self.native.log_probs, self.native.words = _floats(arrays["log_probs"]), _floats(arrays["words"])
        self.native.vectors = &self.vectors[0, 0]
        self.native.k, self.native.margin, self.native.boundary_weight = k, margin, boundary_weight
        self.native.plan(&sizes[0], len(sizes))

    def work(self):
        cdef bint more
        with nogil:
            more = self.network.native.get().work(self.native)
        return more
