# cython: language_level=3
"""The loops over the tokens and spans of a batch. `_bulk.pyi` describes them.

They use only spaCy's Python interface, so a build fits every version of it.
"""

from libc.stdint cimport int32_t, uint64_t

from spacy.attrs import IDX, LENGTH, ORTH
from spacy.tokens import Span, SpanGroup

cdef list _COLUMNS = [int(ORTH), int(IDX), int(LENGTH)]


def read_words(docs, list bounds, list tokens):
    cdef list texts = [], starts = [], ends = []
    cdef dict known = {}
    cdef const uint64_t[:, ::1] table
    cdef Py_ssize_t number, word, token
    for number, doc in enumerate(docs):
        table, strings = doc.to_array(_COLUMNS), doc.vocab.strings
        for word in range(<Py_ssize_t> bounds[number], <Py_ssize_t> bounds[number + 1]):
            token = tokens[word]
            orth = <object> table[token, 0]
            if (text := known.get(orth)) is None:
                text = known[orth] = strings[orth]
            texts.append(text)
            starts.append(table[token, 1])
            ends.append(table[token, 1] + table[token, 2])
    return texts, starts, ends


cdef class _Ids:
    """The ids of some names, each of which is added to a vocabulary when it is first needed."""

    cdef list names, ids
    cdef object strings

    def __cinit__(self, list names):
        self.names = names

    cdef use(self, doc):
        if (strings := doc.vocab.strings) is not self.strings:
            self.strings, self.ids = strings, [None] * len(self.names)

    cdef get(self, Py_ssize_t number):
        if self.ids[number] is None:
            self.ids[number] = self.strings.add(self.names[number] or "")
        return self.ids[number]

    cdef Py_ssize_t append(self, name) except -1:
        self.names.append(name)
        self.ids.append(None)
        return len(self.ids) - 1


def fill_groups(sentences, forest, tuple groups, kb_id, root_kb_id):
    cdef list bounds = sentences.bounds, tokens = sentences.tokens
    cdef list start_chars = sentences.start_chars, end_chars = sentences.end_chars
    cdef const int32_t[:] starts = forest.starts, ends = forest.ends
    cdef const int32_t[:] numbers = forest.numbers, fan_outs = forest.fan_outs
    cdef const int32_t[:] labels = forest.labels, functions = forest.functions
    cdef const int32_t[:] word_functions = forest.word_functions
    cdef dict roots = dict(zip(forest.roots.tolist(), forest.is_fallback.tolist())), marks = {}
    cdef _Ids ids = _Ids(list(forest.names))
    cdef Py_ssize_t number, row = 0, count, first, last, word, end
    for number, doc in enumerate(sentences.docs):
        ids.use(doc)
        data, end, count = doc.spans.data, bounds[number + 1], 0
        data[groups[0]] = every = SpanGroup(doc, name=groups[0])
        data[groups[1]] = with_gap = SpanGroup(doc, name=groups[1])
        data.pop(groups[2], None)
        # A group copies what it is given, and to change a span is far quicker than to make one.
        span, append = Span(doc, 0, 0), every.append
        while row < starts.shape[0] and starts[row] < end:
            first, last, is_fallback = starts[row], ends[row] - 1, roots.get(row)
            key = functions[row], numbers[row], fan_outs[row], is_fallback
            if (mark := marks.get(key)) is None:
                function = ids.names[functions[row]]
                mark = marks[key] = ids.append(
                    kb_id(numbers[row], fan_outs[row], function)
                    if is_fallback is None
                    else root_kb_id(is_fallback, function)
                )
            count += not numbers[row]
            span.start, span.end = tokens[first], tokens[last] + 1
            span.start_char, span.end_char = start_chars[first], end_chars[last]
            span.label, span.kb_id, span.id = ids.get(labels[row]), ids.get(mark), count
            append(span)
            if fan_outs[row] > 1:
                with_gap.append(span)
            row += 1
        append = None
        for word in range(<Py_ssize_t> bounds[number], end):
            if word_functions[word]:
                if append is None:
                    data[groups[2]] = of_words = SpanGroup(doc, name=groups[2])
                    span, append = Span(doc, 0, 0), of_words.append
                span.start, span.end = tokens[word], tokens[word] + 1
                span.start_char, span.end_char = start_chars[word], end_chars[word]
                span.label = ids.get(word_functions[word])
                append(span)


def fill_tags(sentences, list names, const int32_t[:] tags, dict parts):
    cdef list bounds = sentences.bounds, tokens = sentences.tokens, texts = sentences.words
    cdef _Ids ids = _Ids(names)
    cdef Py_ssize_t number, word
    for number, doc in enumerate(sentences.docs):
        ids.use(doc)
        for word in range(<Py_ssize_t> bounds[number], <Py_ssize_t> bounds[number + 1]):
            token = doc[tokens[word]]
            if token.tag:
                part = parts.get(token.tag_)
            else:
                token.tag, part = ids.get(tags[word]), parts.get(names[tags[word]])
            if part is not None and not token.pos:
                pos, others = <tuple> part
                token.pos = (<dict> others).get(texts[word].lower(), pos) if others else pos


def fill_extension(sentences, list keys, list values):
    cdef list bounds = sentences.bounds, offsets = sentences.start_chars
    cdef Py_ssize_t number, word, offset
    name = keys[0][1]
    for number, doc in enumerate(sentences.docs):
        data = doc.user_data
        for word in range(<Py_ssize_t> bounds[number], <Py_ssize_t> bounds[number + 1]):
            offset = offsets[word]
            data[keys[offset] if offset < len(keys) else ("._.", name, offset, None)] = values[word]


def drop_extensions(data, tuple names):
    cdef list keys = [key for key in data if _is_extension(key, names)]
    if len(keys) == len(data):
        data.clear()
    else:
        for key in keys:
            del data[key]


cdef bint _is_extension(key, tuple names) except -1:
    return isinstance(key, tuple) and len(key) == 4 and key[0] == "._." and key[1] in names
