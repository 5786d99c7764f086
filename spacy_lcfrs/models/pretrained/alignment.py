"""Aligns word pieces with tokens as spacy-transformers 1 did, for the models trained with it.

It gave a piece that starts with a space, as those of ModernBERT and DeBERTa do, also to the token
before that space. Version 2 does not, which would change what such a model reads.
"""

from __future__ import annotations

from importlib import metadata
from typing import Any

from spacy_transformers.align import get_alignment_via_offset_mapping
from spacy_transformers.data_classes import FullTransformerBatch, WordpieceBatch
from spacy_transformers.layers.transformer_model import huggingface_tokenize
from spacy_transformers.truncate import truncate_oversize_splits

SHARES_PIECES = metadata.version("spacy-transformers").startswith("1.")


def share_pieces(batch: FullTransformerBatch, tokenizer: Any) -> None:
    spans = [span for own in batch.spans for span in own]
    if SHARES_PIECES or not (spans and tokenizer.is_fast):
        return
    encoding = huggingface_tokenize(tokenizer, [span.text for span in spans])
    offsets = encoding["offset_mapping"]
    for span, own in zip(spans, offsets, strict=True):
        spaces = {token.idx - span.start_char + len(token) for token in span if token.whitespace_}
        for piece in own:
            if piece[0] < piece[1] and piece[0] in spaces:
                piece[0] -= 1
    _, batch.align = truncate_oversize_splits(
        WordpieceBatch.from_batch_encoding(encoding),
        get_alignment_via_offset_mapping(spans, offsets),
        tokenizer.model_max_length,
    )
