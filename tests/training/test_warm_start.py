import pytest
import spacy
import torch

from spacy_lcfrs.errors import InputError
from spacy_lcfrs.training.corpus import create_reader
from spacy_lcfrs.training.targets import mean_loss
from tests.train import DEMO, SMALL, train

EMBED = {"@architectures": "spacy-lcfrs.WordEmbed.v1", "width": 16, "byte_width": 4}
CNN = {
    "@architectures": "spacy.HashEmbedCNN.v2",
    **{"width": 16, "depth": 1, "embed_size": 100, "window_size": 1, "maxout_pieces": 2},
    **{"subword_features": False, "pretrained_vectors": None},
}


def initialized(trees, start_from=None, guide="strict", **changes):
    """A pipeline whose labels and words are those of a slice of the demo's trees."""
    nlp = spacy.blank("en")
    model = {"@architectures": "spacy-lcfrs.Supertagger.v1", "width": 16, "depth": 1}
    config = {
        "model": {**model, "tok2vec": EMBED, **changes},
        "precision": "float32",
        "guide": guide,
    }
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
    assert pipe.labels == earlier.labels != fresh.labels
    loss = pytest.approx(mean_loss(earlier, examples, nlp), rel=1e-5)
    assert mean_loss(pipe, examples, nlp) == loss != mean_loss(fresh, examples, nlp)


def table(pipe):
    module = pipe.model.get_ref("tok2vec").shims[0].module
    return dict(zip(module.keys.tolist(), module.vectors.tolist(), strict=True))


def test_all_labels_and_words_stay_and_the_new_ones_are_added(tmp_path):
    nlp, earlier, _ = initialized(slice(20))
    _, pipe, _ = initialized(slice(10, 40), saved(nlp, earlier, tmp_path))
    _, fresh, _ = initialized(slice(10, 40))
    assert set(earlier.labels) - set(fresh.labels) and set(fresh.labels) - set(earlier.labels)
    for head, labels in pipe.label_data.items():
        old = earlier.label_data[head]
        assert labels == old + [label for label in fresh.label_data[head] if label not in old]
    new, old = (each.model.shims[0].module.supertags.bias for each in (pipe, earlier))
    assert new[: len(old)].equal(old)
    assert table(pipe).keys() == table(earlier).keys() | table(fresh).keys()
    assert table(earlier).items() < table(pipe).items()
    added = {tuple(row) for key, row in table(pipe).items() if key not in table(earlier)}
    assert added == {(0.0,) * 16, tuple(table(earlier)[0])}


def test_the_supertags_of_another_guide_are_not_kept(tmp_path):
    nlp, earlier, _ = initialized(slice(10))
    _, pipe, _ = initialized(slice(10), saved(nlp, earlier, tmp_path), guide="paper")
    assert pipe.labels == initialized(slice(10), guide="paper")[1].labels


def test_any_tok2vec_gives_its_weights(tmp_path):
    nlp, earlier, examples = initialized(slice(10), tok2vec=CNN)
    nlp.to_disk(tmp_path)
    _, pipe, _ = initialized(slice(10), tmp_path, tok2vec=CNN)
    assert mean_loss(pipe, examples, nlp) == pytest.approx(mean_loss(earlier, examples, nlp))


def test_new_labels_do_not_beat_trained_ones_with_low_logits(tmp_path):
    nlp, earlier, examples = initialized(slice(20))
    earlier.model.shims[0].module.supertags.bias.data -= 30
    _, pipe, _ = initialized(slice(40), saved(nlp, earlier, tmp_path))
    assert len(pipe.labels) > len(earlier.labels)
    assert mean_loss(pipe, examples, nlp) < mean_loss(earlier, examples, nlp) + 2


@pytest.mark.parametrize(
    "changes",
    [
        *({"depth": 2}, {"members": 2}, {"width": 32}),
        *({"tok2vec": {**EMBED, "width": 32}}, {"tok2vec": CNN}),
    ],
)
def test_another_network_is_refused(tmp_path, changes):
    initialized(slice(10))[0].to_disk(tmp_path)
    with pytest.raises(InputError, match="has another network") as error:
        initialized(slice(10), tmp_path, **changes)
    assert str(tmp_path) in str(error.value)


@pytest.mark.parametrize(
    ("start", "cause"), [("de", "de: there is no such folder"), ("builtin:fast", "another network")]
)
def test_spacy_train_refuses_a_start_with_a_message(tmp_path, capsys, start, cause):
    with pytest.raises(SystemExit) as stop:
        train("cpu", tmp_path, {**SMALL, "paths.start_from": start})
    assert stop.value.code == 1 and cause in capsys.readouterr().out


def test_a_pipeline_without_a_supertagger_is_refused(tmp_path):
    spacy.blank("en").to_disk(tmp_path)
    with pytest.raises(InputError, match="has no lcfrs_supertagger"):
        initialized(slice(10), tmp_path)
