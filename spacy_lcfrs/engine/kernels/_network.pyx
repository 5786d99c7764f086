# cython: language_level=3
"""The binding of the int8 kernels. It checks every shape that the C++ relies on."""

from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport fabsf
from libc.stdint cimport int8_t, int32_t, int64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

import numpy as np


cdef extern from "network.hpp" namespace "lcfrs_int8" nogil:
    cdef cppclass Matrix:
        const float* weights
        const float* bias
        int outputs, inputs
        const int8_t* bytes
        const float* scales

    const int head_width, plain_bits
    const float stand_in_margin

    cdef cppclass LstmWeights:
        Matrix input, narrow, recurrent

    cdef cppclass LayerWeights:
        Matrix narrow
        LstmWeights forward, backward

    cdef cppclass Weights:
        Matrix norm, narrow, project, supertags, screen, words
        vector[LayerWeights] layers
        vector[Matrix] attention
        int attention_layer, pointer_size, distances, common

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

    cdef struct RowSums:
        const float* table
        const int64_t* rows
        const int64_t* bounds
        const float* scales
        size_t width
        size_t count
        float* out

    cdef struct View:
        const float* data
        int rows
        int columns
        Py_ssize_t row_step
        Py_ssize_t column_step

    cdef cppclass NativeProduct "lcfrs_int8::Product":
        void apply(const View& inputs, unsigned seed, float* out) except +

    cdef struct Recurrence:
        const float* weights
        int steps
        int sentences
        int width
        float* gates
        float* cells
        float* states

    cdef cppclass SmoothedMatrix:
        Matrix matrix
        const float* gain
        const float* shift

    cdef cppclass BertLayer:
        SmoothedMatrix attend, merge, up, down
        Matrix first_norm, second_norm

    cdef cppclass BertWeights:
        Matrix norm, widen
        vector[BertLayer] layers
        int heads, groups
        float epsilon
        const float* shares

    cdef struct Windows:
        const float* embedded
        const int64_t* lengths
        const int64_t* starts
        const int64_t* sizes
        size_t pieces
        size_t windows
        size_t words
        float* out

    cdef cppclass NativeBert "lcfrs_int8::Bert":
        void encode(const Windows& windows) except +

    unique_ptr[NativeBert] make_bert(const BertWeights& weights, int bits) except +
    void native_round "lcfrs_int8::round_weights"(
        const View& weights, int8_t* bytes, float* scales, int bits
    ) except +
    unique_ptr[NativeProduct] make_product(const View& weights, const float* bias, int bits) except +
    void native_recur "lcfrs_int8::recur"(const Recurrence& lstm, int bits) except +
    void native_recur_back "lcfrs_int8::recur_back"(
        const Recurrence& lstm, const float* d_states, float* d_gates, unsigned seed, int bits
    ) except +
    void native_sum_rows "lcfrs_int8::sum_rows"(const RowSums& sums, int bits) except +
    int native_vector_bits "lcfrs_int8::vector_bits"()
    unique_ptr[NativeNetwork] make_network(const vector[Weights]& members, int bits) except +


#: The widths of the layers and heads must be multiples of this.
WIDTH_STEP = 16
PLAIN_BITS = plain_bits
STAND_IN_MARGIN = stand_in_margin
# The squares of a vector of larger numbers may add up to infinity.
cdef float LARGEST = 1e17


def vector_bits():
    return native_vector_bits()


def sum_rows(const float[:, ::1] table not None, const int64_t[::1] rows not None,
             const int64_t[::1] bounds not None, const float[::1] scales, int bits):
    cdef Py_ssize_t i, count = bounds.shape[0] - 1
    if count < 0 or bounds[0] < 0 or bounds[count] > rows.shape[0] or (np.diff(bounds) < 0).any():
        raise ValueError("the bounds of the sums must rise, and lie within the rows")
    if scales is not None and scales.shape[0] != rows.shape[0]:
        raise ValueError("there must be one scale for each row")
    for i in range(rows.shape[0]):
        if not 0 <= rows[i] < table.shape[0]:
            raise IndexError(f"the table has no row {rows[i]}")
    if not (count and rows.shape[0] and table.shape[1]):
        return np.zeros((count, table.shape[1]), dtype=np.float32)
    out = np.empty((count, table.shape[1]), dtype=np.float32)
    cdef RowSums sums = RowSums(
        &table[0, 0], &rows[0], &bounds[0], NULL, table.shape[1], count, _floats(out)
    )
    if scales is not None:
        sums.scales = &scales[0]
    with nogil:
        native_sum_rows(sums, bits)
    return out


cdef View _view(const float[:, :] matrix) except *:
    cdef Py_ssize_t size = sizeof(float)
    if not (0 < matrix.shape[0] < 2**24 and 0 < matrix.shape[1] < 2**24):
        raise ValueError("a matrix must have from 1 to 16 million rows and columns")
    if matrix.strides[0] % size or matrix.strides[1] % size:
        raise ValueError("the numbers of a matrix must be aligned")
    return View(
        &matrix[0, 0], matrix.shape[0], matrix.shape[1],
        matrix.strides[0] // size, matrix.strides[1] // size,
    )


def round_weights(weights, int bits):
    cdef View view = _view(weights)
    _check_finite(weights)
    rounded = np.empty(weights.shape, dtype=np.int8)
    scales = np.empty(len(weights), dtype=np.float32)
    cdef int8_t[:, ::1] out = rounded
    cdef float* out_scales = _floats(scales)
    with nogil:
        native_round(view, &out[0, 0], out_scales, bits)
    return rounded, scales


cdef class Product:
    cdef unique_ptr[NativeProduct] native
    cdef readonly int outputs, inputs

    def __cinit__(self, const float[:, :] weights not None, const float[::1] bias, int bits):
        cdef View view = _view(weights)
        cdef const float* added = NULL
        self.outputs, self.inputs = view.rows, view.columns
        if bias is not None:
            if bias.shape[0] != view.rows:
                raise ValueError("there must be one bias for each output")
            added = &bias[0]
        with nogil:
            self.native = make_product(view, added, bits)

    def apply(self, const float[:, :] inputs not None, float[:, ::1] out not None, unsigned seed):
        cdef View view = _view(inputs)
        if view.columns != self.inputs or out.shape[0] != view.rows or out.shape[1] != self.outputs:
            raise ValueError(f"expected rows of {self.inputs} inputs and {self.outputs} outputs")
        with nogil:
            self.native.get().apply(view, seed, &out[0, 0])


cdef Recurrence _recurrence(weights, gates, cells, states) except *:
    steps, sentences, width = states.shape
    shapes = (4 * width, width), (steps, sentences, 4 * width), states.shape
    if (weights.shape, gates.shape, cells.shape) != shapes or width % WIDTH_STEP or not states.size:
        raise ValueError(f"the arrays are not those of an LSTM with a multiple of {WIDTH_STEP} cells")
    return Recurrence(
        _floats(weights), steps, sentences, width, _floats(gates), _floats(cells), _floats(states)
    )


def recur(weights, gates, cells, states, int bits):
    cdef Recurrence lstm = _recurrence(weights, gates, cells, states)
    with nogil:
        native_recur(lstm, bits)


def recur_back(weights, gates, cells, d_states, d_gates, unsigned seed, int bits):
    cdef Recurrence lstm = _recurrence(weights, gates, cells, d_states)
    if d_gates.shape != gates.shape:
        raise ValueError("the gates and their gradient must have one shape")
    cdef float* out = _floats(d_gates)
    with nogil:
        native_recur_back(lstm, lstm.states, out, seed, bits)


cdef _check_finite(array):
    if not np.isfinite(array).all():
        raise ValueError("the model's weights hold NaN or infinity")


cdef const float* _vector(array, size) except NULL:
    cdef const float[::1] values = array.reshape(-1)
    if array.size != size or not array.flags.c_contiguous:
        raise ValueError(f"expected {size} contiguous numbers, not {array.shape}")
    _check_finite(array)
    return &values[0]


cdef Matrix _matrix(parts, outputs, inputs) except *:
    """From weights and a bias, or from 8-bit weights, a bias and row scales."""
    cdef Matrix matrix
    cdef const int8_t[:, ::1] rounded
    if parts[0].shape != (outputs, inputs) or not outputs * inputs:
        raise ValueError(f"expected a matrix of {outputs} by {inputs}, not {parts[0].shape}")
    matrix.outputs, matrix.inputs = outputs, inputs
    matrix.weights = NULL
    matrix.bias = _vector(parts[1], outputs)
    if len(parts) == 2:
        matrix.weights = _vector(parts[0], outputs * inputs)
    else:
        rounded = parts[0]
        matrix.bytes, matrix.scales = &rounded[0, 0], _vector(parts[2], outputs)
    return matrix


cdef Matrix _norm(pair, size) except *:
    return _matrix((pair[0][:, None], pair[1]), size, 1)


cdef float* _floats(array) except NULL:
    if not array.flags.c_contiguous:
        raise ValueError("expected a contiguous array")
    cdef float[::1] flat = array.reshape(-1)
    return &flat[0]


cdef Matrix _narrow(parts, inputs) except *:
    cdef Matrix none
    if parts is None:
        return none
    if len(parts[0]) % WIDTH_STEP:
        raise ValueError(f"int8 needs ranks that are multiples of {WIDTH_STEP}")
    return _matrix(parts, len(parts[0]), inputs)


cdef LstmWeights _lstm(parts, inputs, width) except *:
    cdef LstmWeights lstm
    lstm.input, lstm.narrow = _matrix(parts[0], 4 * width, inputs), _narrow(parts[1], width)
    lstm.recurrent = _matrix(parts[2], 4 * width, lstm.narrow.outputs or width)
    return lstm


cdef Weights _weights(member, like, int attention_layer, int pointer_size, int distances) except *:
    """The member must have the sizes of `like`."""
    cdef Weights weights
    cdef LayerWeights layer
    norm, layers, attention, (narrow, project), (supertags, screen, common), words = member
    like_norm, like_layers, _, _, (like_supertags, _, _), like_words = like
    if not layers:
        raise ValueError("there must be at least one layer")
    inputs, head = len(like_norm[0]), like_supertags[0].shape[1]
    width = len(like_layers[0][1][0][0]) // 4
    pointers = pointer_size - distances if pointer_size else 0
    if width % WIDTH_STEP or head % WIDTH_STEP or pointers % (2 * WIDTH_STEP):
        raise ValueError(f"int8 needs widths that are multiples of {WIDTH_STEP}")
    if pointers < 0 or distances < 1:
        raise ValueError("a head cannot have a negative size")
    weights.norm = _norm(norm, inputs)
    for n, (first, forward, backward) in enumerate(layers):
        columns = 2 * width if n else inputs
        layer.narrow = _narrow(first, columns)
        columns = layer.narrow.outputs or columns
        layer.forward, layer.backward = _lstm(forward, columns, width), _lstm(backward, columns, width)
        weights.layers.push_back(layer)
    if attention:
        heads = len(attention[3][0])
        weights.attention.push_back(_norm(attention[0], 2 * width))
        weights.attention.push_back(_matrix(attention[1], 3 * heads * head_width, 2 * width))
        weights.attention.push_back(_matrix(attention[2], 2 * width, heads * head_width))
        weights.attention.push_back(_matrix(attention[3][:2], heads, 2 * distances + 1))
    weights.attention_layer = attention_layer
    columns = 4 * width if (narrow or project)[0].shape[1] > 2 * width else 2 * width
    weights.narrow = _narrow(narrow, columns)
    weights.project = _matrix(project, 2 * (head + pointer_size), weights.narrow.outputs or columns)
    weights.supertags = _matrix(supertags, len(like_supertags[0]), head)
    weights.common = common
    if screen is not None:
        rows = len(screen[0])
        if common % WIDTH_STEP or rows % WIDTH_STEP or not 0 < common < rows <= len(supertags[0]):
            raise ValueError("the common supertags and the stand-ins do not fit the supertags")
        weights.screen = _matrix(screen, rows, head)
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
            if len(members) > 1 and weights.back().screen.outputs:
                raise ValueError("only a single network can have stand-ins")
        self.inputs = len(members) * weights[0].norm.outputs
        self.supertags, self.words = weights[0].supertags.outputs, weights[0].words.outputs
        self.pointer_size = pointer_size
        self.native = make_network(weights, bits)


cdef void* _start(array) except NULL:
    """That of a new array, which the caller keeps alive."""
    cdef Py_buffer buffer
    PyObject_GetBuffer(array, &buffer, PyBUF_WRITABLE)
    cdef void* start = buffer.buf
    PyBuffer_Release(&buffer)
    return start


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
        cdef Py_ssize_t i, words = 0, pairs = 0
        cdef int faults = not sizes.shape[0] or k < 1
        for i in range(sizes.shape[0]):
            faults |= not 0 < sizes[i] <= 2**15
            words, pairs = words + sizes[i], pairs + sizes[i] * sizes[i]
        if faults:
            raise ValueError("k and the length of each sentence must be positive and in range")
        if vectors.shape != (words, network.inputs):
            raise ValueError(f"expected {words} vectors of {network.inputs}, not {vectors.shape}")
        cdef const float* values = &self.vectors[0, 0]
        for i in range(words * network.inputs):
            faults |= not fabsf(values[i]) < LARGEST
        if faults:
            raise ValueError("the word vectors hold NaN or infinity")
        k = min(k, network.supertags)
        arrays = self.arrays = {
            "supertags": np.empty((words, k), dtype=np.int32),
            "log_probs": np.empty((words, k), dtype=np.float32),
            "words": np.empty((words, network.words), dtype=np.float32),
        }
        if network.pointer_size and boundary_weight:
            arrays["first"], arrays["last"] = np.empty(pairs, np.float32), np.empty(pairs, np.float32)
            self.native.first = <float*> _start(arrays["first"])
            self.native.last = <float*> _start(arrays["last"])
        self.owned = tuple(arrays.values())
        self.native.supertags = <int32_t*> _start(arrays["supertags"])
        self.native.log_probs = <float*> _start(arrays["log_probs"])
        self.native.words, self.native.vectors = <float*> _start(arrays["words"]), values
        self.native.k, self.native.margin, self.native.boundary_weight = k, margin, boundary_weight
        self.native.plan(&sizes[0], len(sizes))

    def work(self):
        cdef bint more
        with nogil:
            more = self.network.native.get().work(self.native)
        return more


cdef SmoothedMatrix _smoothed(parts, outputs, inputs) except *:
    cdef SmoothedMatrix own
    own.matrix = _matrix(parts[0], outputs, inputs)
    own.gain, own.shift = _vector(parts[1], inputs), _vector(parts[2], inputs)
    return own


cdef class Bert:
    cdef unique_ptr[NativeBert] native
    cdef readonly int inputs, outputs

    def __cinit__(self, norm, widen, list layers not None, shares, int heads, float epsilon,
                  int bits):
        cdef BertWeights weights
        cdef BertLayer layer
        self.inputs = len(norm[0])
        width = len(widen[0]) if widen else self.inputs
        if not (layers and heads > 0 and width % heads == 0 and len(shares) == len(layers) + 1):
            raise ValueError("the layers, their heads and their shares do not fit each other")
        weights.norm, weights.widen.outputs = _norm(norm, self.inputs), 0
        if widen:
            weights.widen = _matrix(widen[:2], width, self.inputs)
        for attend, merge, up, down, first_norm, second_norm in layers:
            inner = len(up[0][0])
            layer.attend = _smoothed(attend, 3 * width, width)
            layer.merge = _smoothed(merge, width, width)
            layer.up, layer.down = _smoothed(up, inner, width), _smoothed(down, width, inner)
            layer.first_norm, layer.second_norm = _norm(first_norm, width), _norm(second_norm, width)
            weights.layers.push_back(layer)
        weights.heads, weights.epsilon, weights.groups = heads, epsilon, shares.shape[1]
        weights.shares = _vector(shares, len(shares) * weights.groups)
        self.outputs = weights.groups * width
        with nogil:
            self.native = make_bert(weights, bits)

    def encode(self, const float[:, ::1] embedded not None, lengths, starts, sizes):
        cdef const int64_t[::1] own_lengths = lengths, own_starts = starts, own_sizes = sizes
        pieces = embedded.shape[0]
        if not (len(lengths) and 0 < lengths.min() <= lengths.max() <= 2**15):
            raise ValueError("the length of each window must be positive and in range")
        if (pieces, embedded.shape[1]) != (lengths.sum(), self.inputs):
            raise ValueError(f"expected {lengths.sum()} embeddings of {self.inputs}")
        if not (len(starts) == len(sizes) > 0 and starts.min() >= 0 and sizes.min() > 0):
            raise ValueError("each word needs a start and at least one piece")
        if (sizes > pieces - starts).any():
            raise ValueError("a word ends after the last piece")
        out = np.empty((len(starts), self.outputs), dtype=np.float32)
        cdef Windows windows = Windows(
            &embedded[0, 0], &own_lengths[0], &own_starts[0], &own_sizes[0],
            pieces, len(lengths), len(starts), _floats(out),
        )
        with nogil:
            self.native.get().encode(windows)
        return out
