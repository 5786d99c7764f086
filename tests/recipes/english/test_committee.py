import io
import re

import numpy as np
import pytest
import spacy
import srsly
import torch
from safetensors.torch import load_file

from recipes.english.committee import _LAYERS, committee, export_encoder, mean
from spacy_lcfrs.errors import InputError
from tests.train import MODEL, SMALL, train

TEXT = "What did the committee decide?"


def save_as_spacy_does(encoder, folder):
    """A stand-in for `en_core_web_trf`, with the weights of an encoder."""
    weights, state = load_file(f"{encoder}/model.safetensors"), {}
    names = {theirs: ours for ours, theirs in _LAYERS.items()}
    for key, array in weights.items():
        if key.startswith("embeddings."):
            state[key.replace(".", ".inner.", 1).replace("LayerNorm", "layer_norm")] = array
        elif match := re.fullmatch(r"encoder\.layer\.(\d+)\.(.*)\.(\w+)", key):
            if match[2].endswith("query"):
                parts = [weights[key.replace("query", own)] for own in ("query", "key", "value")]
                state[f"layers.{match[1]}.mha.input.{match[3]}"] = torch.cat(parts)
            elif match[2] in names:
                state[f"layers.{match[1]}.{names[match[2]]}.{match[3]}"] = array
    torch.save(state, file := io.BytesIO())
    (folder / "transformer").mkdir(parents=True)
    shims = [[], [srsly.msgpack_dumps({"state": file.getvalue()})]]
    srsly.write_msgpack(folder / "transformer" / "model", {"shims": shims})


def test_the_encoder_comes_back_as_transformers_has_it(tiny_transformer, tmp_path):
    with pytest.raises(InputError, match="no folder with a transformer"):
        export_encoder(str(tmp_path), tiny_transformer, tmp_path / "out")
    save_as_spacy_does(tiny_transformer, tmp_path / "trf")
    export_encoder(str(tmp_path / "trf"), tiny_transformer, tmp_path / "out")
    old, new = (
        load_file(f"{own}/model.safetensors") for own in (tiny_transformer, tmp_path / "out")
    )
    assert new.keys() == {key for key in old if "pooler" not in key}
    assert all(torch.equal(new[key], old[key]) for key in new)


@pytest.fixture(scope="module")
def member(tmp_path_factory):
    settings = {**SMALL, f"{MODEL}.span_width": 8, "training.max_steps": 20}
    return train("cpu", tmp_path_factory.mktemp("member"), settings)


@pytest.mark.slow
def test_two_equal_members_parse_as_one(member):
    (alone,), (both,) = (
        nlp(TEXT)._.trees for nlp in (spacy.load(member), committee(member, member))
    )
    assert str(both) == str(alone) and both.score == pytest.approx(alone.score, abs=1e-3)


@pytest.mark.slow
def test_a_supertag_gets_the_mean_or_a_little_less_than_a_members_last(member):
    nlp = spacy.load(member)
    _, given = nlp.get_pipe("lcfrs_supertagger").predict([nlp.make_doc("Yes")])

    def scored(supertags, logs):
        own = {"supertags": np.int32([supertags]), "log_probs": np.float32([logs])}
        return given._replace(scores=given.scores._replace(**own))

    found = mean(scored([4, 5, 6], [-1, -2, -3]), scored([5, 7, 4], [0, -1, -4])).scores
    assert found.supertags.tolist() == [[5, 4, 7]]
    assert found.log_probs.tolist() == [[-1, -2.5, -2.5]]
