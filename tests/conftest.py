import gc
import os
import string
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# On a busy machine, threads that spin while they wait make small models many times slower.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"
#: These read a corpus, train a model or start a cluster, so their tests are marked as slow.
SLOW_FIXTURES = {"shared", "trained", "tiny_transformer", "client", "_after_all"}


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Keep the millions of objects that the imports make out of every garbage collection."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        if "shared" in fixtures:
            item.add_marker(pytest.mark.shared)
        if fixtures & SLOW_FIXTURES:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "corpora").is_dir():
        pytest.skip("the folder ../shared with corpora and samples is absent")
    return SHARED


@pytest.fixture(scope="session")
def trained(tmp_path_factory):
    """The folder of a small pipeline that `spacy train` has trained on the built-in treebank."""
    from tests.train import SMALL, train

    folder = tmp_path_factory.mktemp("trained")
    return train("cpu", folder, {**SMALL, "training.max_steps": 300, "training.batcher.words": 150})


@pytest.fixture(scope="session")
def tiny_transformer(tmp_path_factory):
    """The folder of a random BERT that spells words out, with a window of 64 pieces."""
    import torch
    from transformers import BertConfig, BertModel, BertTokenizerFast

    folder = tmp_path_factory.mktemp("transformer")
    letters = string.ascii_lowercase + string.digits
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *letters, *string.punctuation]
    pieces += [f"##{letter}" for letter in letters]
    (folder / "vocab.txt").write_text("\n".join(pieces))
    BertTokenizerFast(str(folder / "vocab.txt"), model_max_length=64).save_pretrained(folder)
    torch.manual_seed(0)
    sizes = {"hidden_size": 16, "intermediate_size": 16, "max_position_embeddings": 64}
    config = BertConfig(vocab_size=len(pieces), num_hidden_layers=4, num_attention_heads=2, **sizes)
    BertModel(config).save_pretrained(folder)
    return str(folder)
