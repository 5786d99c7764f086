"""An encoder that is saved as its place on the hub: fetched once, checked, and then offline."""

import errno
import pickle
import shutil
import socket
import subprocess
import sys

import numpy as np
import pytest
import safetensors.numpy

from spacy_lcfrs.engine.pretrained import array_files, conversion
from spacy_lcfrs.engine.pretrained.bert import Bert
from spacy_lcfrs.engine.pretrained.stored import StoredEncoder
from spacy_lcfrs.errors import InputError
from spacy_lcfrs.models.pretrained.encoder import Encoder
from tests.hub_guard.sitecustomize import StrayRequest
from tests.mock_hub import COMMIT, serving

SENTENCES = [["a", "hearing", "is", "scheduled", "."], ["it", "rains"]]
ONCE = {"tokenizer.json": 1, "model.safetensors": 1}


@pytest.fixture(scope="module")
def whole(tiny_transformer):
    return StoredEncoder.from_data(Encoder.download(tiny_transformer, None, SENTENCES).to_data())


@pytest.fixture
def hub(tiny_transformer, tmp_path, monkeypatch):
    folder = shutil.copytree(tiny_transformer, tmp_path / "served")
    with serving(folder, tmp_path / "maker", monkeypatch) as own:
        yield own


@pytest.fixture
def home(tmp_path):
    return tmp_path / "user"


@pytest.fixture
def stored(whole, hub, home):
    """On a machine that has never seen the encoder."""
    data = whole.on_hub("our/tiny", "v1").to_data()
    hub.use_home(home)
    return StoredEncoder.from_data(data)


def vectors(stored):
    return Bert(stored)(SENTENCES).tobytes()


def test_no_process_of_these_tests_reaches_another_server(hub):
    with socket.create_server(("127.0.0.1", 0)) as other:
        url = f"http://127.0.0.1:{other.getsockname()[1]}"
        ask = f"import huggingface_hub as h; h.HfApi({url!r}).model_info('our/tiny', timeout=1)"
        with pytest.raises(StrayRequest):
            exec(ask)
        done = subprocess.run([sys.executable, "-c", ask], capture_output=True, text=True)
        assert "StrayRequest" in done.stderr


def test_the_first_use_downloads_and_later_ones_need_nothing(
    whole, stored, hub, home, capsys, monkeypatch
):
    expected = vectors(whole)
    assert (stored.source.revision, stored.format_version) == (COMMIT, 2)
    assert not stored.to_data()["weights"].count(b"encoder.layer")
    capsys.readouterr()
    assert vectors(stored) == expected
    assert hub.downloads == ONCE and all(COMMIT in path for path in hub.requests)
    assert "Downloading the encoder our/tiny (0 MB)" in capsys.readouterr().err
    hub.stop()
    shutil.rmtree(home / "hub")
    monkeypatch.delattr(conversion, "convert")
    assert vectors(stored) == expected
    assert capsys.readouterr() == ("", "")


def test_processes_that_start_together_download_once_and_import_no_torch(
    whole, stored, hub, tmp_path
):
    (tmp_path / "stored").write_bytes(pickle.dumps(stored))
    program = (
        "import pickle, sys; from spacy_lcfrs.engine.pretrained.bert import Bert\n"
        f"print(Bert(pickle.load(open(sys.argv[1], 'rb')))({SENTENCES}).tobytes().hex())\n"
        "assert not {'torch', 'transformers'} & set(sys.modules)"
    )
    command = [sys.executable, "-c", program, tmp_path / "stored"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen(command, **pipes) for _ in range(3)]
    outputs, messages = zip(*(process.communicate() for process in processes), strict=True)
    assert [process.returncode for process in processes] == [0] * 3, messages
    assert set(outputs) == {vectors(whole).hex() + "\n"}
    assert hub.downloads == ONCE and "".join(messages).count("Downloading the encoder") == 1


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data[:-1] + b"\x80"]
)
def test_a_damaged_conversion_is_made_again(whole, stored, hub, home, damage):
    vectors(stored)
    files = {path: path.read_bytes() for path in home.glob("assets/*/*/*.safetensors")}
    assert len(files) == 2
    for path, data in files.items():
        path.write_bytes(damage(data))
    hub.stop()
    assert vectors(stored) == vectors(whole)
    assert {path: path.read_bytes() for path in files} == files


def no_room(*arguments, **options):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_conversion_that_cannot_be_kept_is_used_and_leaves_no_file(
    whole, stored, home, monkeypatch
):
    monkeypatch.setattr(array_files, "write", lambda arrays, file: no_room(file.write(b"half")))
    with pytest.warns(UserWarning, match="converted at each start"):
        assert vectors(stored) == vectors(whole)
    assert {path.name for path in home.glob("assets/*/*/*")} <= {".lock"}


@pytest.mark.parametrize("file", ONCE)
def test_a_file_with_another_digest_is_refused(stored, hub, home, file):
    (hub.folder / file).write_bytes((hub.folder / file).read_bytes() + b" ")
    with pytest.raises(InputError, match=f"^our/tiny: the encoder's {file} does not have the dig"):
        Bert(stored)
    assert not list(home.glob("assets/*/*/*.safetensors"))


def test_the_names_of_an_old_checkpoint_with_a_head_are_understood(whole, hub):
    path = hub.folder / "model.safetensors"
    arrays = {
        "bert." + name.replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta"): array
        for name, array in safetensors.numpy.load(path.read_bytes()).items()
    }
    arrays |= {"cls.bias": np.ones(3, "f"), "bert.embeddings.position_ids": np.arange(64)}
    path.write_bytes(safetensors.numpy.save(arrays))
    stored = whole.on_hub("our/tiny")
    assert vectors(stored) == vectors(whole)
    in_torch = (Encoder.from_data(own.to_data())(SENTENCES, "float32") for own in (stored, whole))
    assert all(a.equal(b) for a, b in zip(*in_torch, strict=True))


def test_a_model_cannot_refer_to_other_weights_than_its_own(whole, hub):
    path = hub.folder / "model.safetensors"
    arrays = safetensors.numpy.load(path.read_bytes())
    arrays["encoder.layer.1.output.dense.bias"][0] = 1
    path.write_bytes(safetensors.numpy.save(arrays))
    with pytest.raises(InputError, match="has other weights than the model"):
        whole.on_hub("our/tiny")


@pytest.fixture(params=["for parsing", "for training"])
def get(request, stored):
    def for_parsing(name="our/tiny", revision=COMMIT):
        stored.source = stored.source._replace(name=name, revision=revision)
        Bert(stored)

    def for_training(name="our/tiny", revision=COMMIT):
        Encoder.download(name, None, SENTENCES, revision)

    return for_parsing if request.param == "for parsing" else for_training


@pytest.mark.parametrize(
    ("name", "revision", "cause"),
    [
        ("our/typo", COMMIT, "has no such model"),
        ("our/tiny", "v2", "has no revision 'v2'"),
        ("our/gated", COMMIT, "is gated. Accept its terms"),
        ("our/forbidden", COMMIT, "answered with status 403"),
    ],
)
def test_a_refusal_keeps_its_cause(get, name, revision, cause):
    with pytest.raises(InputError, match=f"^{name}: .*{cause}"):
        get(name, revision)


def test_without_a_network_the_error_says_what_to_do(get, hub):
    hub.stop()
    with pytest.raises(InputError, match="hub cannot be reached.* once with a network"):
        get()
    hub.forbid_network()
    with pytest.raises(InputError, match="HF_HUB_OFFLINE is set.* once with a network"):
        get()


def test_a_full_disk_is_named(get, home, monkeypatch):
    monkeypatch.setattr("huggingface_hub.file_download.http_get", no_room)
    with pytest.raises(InputError, match="the disk with the Hugging Face folder .*user.* is full"):
        get()


def test_training_downloads_the_revision_that_it_is_given(hub):
    Encoder.download("our/tiny", None, SENTENCES, "v1")
    asked = {part for path in hub.requests for part in path.split("/")}
    assert "v1" in asked and "main" not in asked
