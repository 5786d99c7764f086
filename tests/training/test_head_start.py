import pytest
import spacy
import torch

from spacy_lcfrs.errors import InputError
from spacy_lcfrs.training.corpus import create_reader
from spacy_lcfrs.training.targets import mean_loss
from tests.train import DEMO

EMBED = {"@architectures": "spacy-lcfrs.WordEmbed.v1", "width": 16, "byte_width": 4}
CNN = {
    "@architectures": "spacy.HashEmbedCNN.v2",
    **{"width": 16, "depth": 1, "embed_size": 100, "window_size": 1, "maxout_pieces": 2},
    **{"subword_features": False, "pretrained_vectors": None},
}


def initialized(trees, start_from=None, **changes):
    """A pipeline whose labels and words are those of a slice of the demo's trees."""
    nlp = spacy.blank("en")
    model = {"@architectures": "spacy-lcfrs.Supertagger.v1", "width": 16, "depth": 1}
    config = {"model": {**model, "tok2vec": EMBED, **changes}, "precision": "float32"}
    pipe = nlp.add_pipe("lcfrs_supertagger", config=config)
    examples = list(create_reader(DEMO / "train.mrg")(nlp))[trees]
    pipe.initialize(lambda: examples, nlp=nlp, start_from=start_from)
    return nlp, pipe, examples


def saved(nlp, pipe, folder):
    with torch.no_grad():
        for node in pipe.model.walk():
            for weight in node.shims[0].module.parameters():
                weight.add_(torch.randn_like(weight) * 0.1)
    nlp.to_disk(folder)
    # That drops what it has derived from its former weights.
    nlp.from_disk(folder)
    return folder


@pytest.mark.parametrize("members", [1, 2])
def test_labels_and_words_in_another_order_get_their_own_weights(tmp_path, members):
    nlp, earlier, examples = initialized(slice(40), members=members)
    folder, backwards = saved(nlp, earlier, tmp_path), slice(39, None, -1)
    _, pipe, _ = initialized(backwards, folder, members=members)
    _, fresh, _ = initialized(backwards, members=members)
    assert pipe.labels != earlier.labels and pipe.inventory.tags != earlier.inventory.tags
    loss = pytest.approx(mean_loss(earlier, examples, nlp), rel=1e-5)
    assert mean_loss(pipe, examples, nlp) == loss != mean_loss(fresh, examples, nlp)


def test_the_new_corpus_decides_the_labels(tmp_path):
    nlp, earlier, _ = initialized(slice(20))
    _, pipe, _ = initialized(slice(10, 40), saved(nlp, earlier, tmp_path))
    assert pipe.labels == initialized(slice(10, 40))[1].labels
    assert set(pipe.labels) - set(earlier.labels) and set(earlier.labels) - set(pipe.labels)
    new, old = (
        dict(zip(each.labels, each.model.shims[0].module.supertags.bias.tolist(), strict=True))
        for each in (pipe, earlier)
    )
    assert {label for label in new if new[label] == old.get(label)} == new.keys() & old.keys()


def test_new_labels_do_not_beat_trained_ones_with_low_logits(tmp_path):
    nlp, earlier, examples = initialized(slice(20))
    earlier.model.shims[0].module.supertags.bias.data -= 30
    _, pipe, _ = initialized(slice(40), saved(nlp, earlier, tmp_path))
    assert len(pipe.labels) > len(earlier.labels)
    assert mean_loss(pipe, examples, nlp) < mean_loss(earlier, examples, nlp) + 2


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"depth": 2}, "has another network"),
        ({"members": 2}, "has another network"),
        ({"width": 32}, "has another network: the size of .* differs"),
        ({"tok2vec": {**EMBED, "width": 32}}, "the size of vectors differs"),
        ({"tok2vec": CNN}, "both must have spacy-lcfrs.WordEmbed.v1"),
    ],
)
def test_another_network_is_refused(tmp_path, changes, cause):
    initialized(slice(10))[0].to_disk(tmp_path)
    with pytest.raises(InputError, match=cause) as error:
        initialized(slice(10), tmp_path, **changes)
    assert str(tmp_path) in str(error.value)


def test_a_pipeline_without_a_supertagger_is_refused(tmp_path):
    spacy.blank("en").to_disk(tmp_path)
    with pytest.raises(InputError, match="has no lcfrs_supertagger"):
        initialized(slice(10), tmp_path)
